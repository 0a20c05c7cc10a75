<?xml version="1.0"?>
<ruleset name="Goodfaith">
    <file>goodfaith</file>
    <file>testing</file>
    <file>tests</file>
    <arg name="extensions" value="php"/>
    <rule ref="PSR12"/>
    <rule ref="Generic.PHP.RequireStrictTypes"/>
    <!-- A gateway overrides WooCommerce's snake_case methods, and a must-use plugin is a single file. -->
    <rule ref="PSR1.Methods.CamelCapsMethodName">
        <exclude-pattern>*/testing/*</exclude-pattern>
        <exclude-pattern>*/tests/fakes/*</exclude-pattern>
    </rule>
    <rule ref="PSR1.Files.SideEffects">
        <exclude-pattern>*/testing/*</exclude-pattern>
        <exclude-pattern>*/tests/bootstrap.php</exclude-pattern>
    </rule>
    <!-- The fakes have WordPress's global names, and share a few files. -->
    <rule ref="PSR1.Classes.ClassDeclaration"><exclude-pattern>*/tests/fakes/*</exclude-pattern></rule>
    <rule ref="Squiz.Classes.ValidClassName"><exclude-pattern>*/tests/fakes/*</exclude-pattern></rule>
</ruleset>
