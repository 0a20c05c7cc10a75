<?xml version="1.0"?>
<ruleset name="Goodfaith">
    <file>goodfaith</file>
    <file>testing</file>
    <arg name="extensions" value="php"/>
    <rule ref="PSR12"/>
    <rule ref="Generic.PHP.RequireStrictTypes"/>
    <!-- A gateway overrides WooCommerce's snake_case methods, and a must-use plugin is a single file. -->
    <rule ref="PSR1.Methods.CamelCapsMethodName"><exclude-pattern>*/testing/*</exclude-pattern></rule>
    <rule ref="PSR1.Files.SideEffects"><exclude-pattern>*/testing/*</exclude-pattern></rule>
</ruleset>
