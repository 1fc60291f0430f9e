<?xml version="1.0"?>
<ruleset name="paytest">
    <file>.</file>
    <rule ref="PSR12"/>
    <rule ref="Generic.PHP.RequireStrictTypes"/>
    <rule ref="Generic.PHP.Syntax"/>
</ruleset>
