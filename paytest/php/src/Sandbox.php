<?php

declare(strict_types=1);

namespace Paytest;

/** A sandbox, which all the tests of a run can share. */
final class Sandbox
{
    /** Stands in for every provider's scheme and host. It has no slash at the end. */
    public readonly string $url;

    private function __construct(private readonly Control $control, private readonly ?Process $process = null)
    {
        $this->url = $control->url;
    }

    /** Attaches to PAYTEST_URL with PAYTEST_TOKEN, or else starts a sandbox. */
    public static function open(): self
    {
        $url = getenv('PAYTEST_URL');
        return $url ? self::attach($url, (string) getenv('PAYTEST_TOKEN')) : self::start();
    }

    /**
     * Runs a sandbox on a free loopback port. The program is by default PAYTEST_PROGRAM, or else sandbox.
     *
     * @param list<string> $flags
     */
    public static function start(?string $program = null, array $flags = []): self
    {
        $process = new Process($program ?: getenv('PAYTEST_PROGRAM') ?: 'sandbox', $flags);
        return new self(new Control($process->url), $process);
    }

    /** Uses a sandbox that is running already. */
    public static function attach(string $url, string $token = ''): self
    {
        $control = new Control($url, $token);
        if (($control->call('GET', '/health')['service'] ?? '') !== 'paysandbox') {
            throw new PaytestError("$url is not a sandbox");
        }
        return new self($control);
    }

    /**
     * Adds an account for one test.
     *
     * @param array<string, mixed> $settings with the keys of an account in a config file
     */
    public function account(array $settings = []): Account
    {
        return new Account($this->control, $this->control->call('POST', '/v1/accounts', $settings)['name']);
    }

    /** Stops the sandbox, unless it was only attached to. */
    public function close(): void
    {
        $this->process?->stop();
    }
}
