<?xml version="1.0"?>
<phpunit bootstrap="vendor/autoload.php" cacheResult="false" failOnRisky="true" failOnWarning="true">
    <testsuites>
        <testsuite name="shop">
            <file>ShopTest.php</file>
        </testsuite>
    </testsuites>
</phpunit>
