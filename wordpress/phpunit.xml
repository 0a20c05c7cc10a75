<?xml version="1.0"?>
<phpunit bootstrap="tests/bootstrap.php" cacheResult="false" executionOrder="random"
         beStrictAboutOutputDuringTests="true" failOnRisky="true" failOnWarning="true">
    <testsuites>
        <testsuite name="plugin"><directory>tests</directory></testsuite>
    </testsuites>
    <php>
        <!-- A deprecation then prints a message, which fails its test. -->
        <ini name="error_reporting" value="-1"/>
        <ini name="display_errors" value="1"/>
    </php>
</phpunit>
