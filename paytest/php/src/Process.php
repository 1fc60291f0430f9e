<?php

declare(strict_types=1);

namespace Paytest;

/**
 * The sandbox as a child process.
 *
 * @internal
 */
final class Process
{
    /** In seconds. */
    private const START_TIMEOUT = 30;
    private const STOP_TIMEOUT = 5;

    private const SIGKILL = 9;
    private const EXEC_FAILED = 127;
    private const ADVICE = 'put sandbox on the PATH, or set PAYTEST_PROGRAM';

    public readonly string $url;

    /** @var resource|false */
    private $child;
    private readonly string $output;

    /** @param list<string> $flags */
    public function __construct(string $program, array $flags)
    {
        // A developer's own SANDBOX_DATA or SANDBOX_TOKEN is not meant for this sandbox.
        $inherited = static fn (int|string $name): bool => !str_starts_with((string) $name, 'SANDBOX_');
        $environment = array_filter(getenv(), $inherited, ARRAY_FILTER_USE_KEY);
        // The output goes to a file, since a pipe that nobody reads would fill up.
        $this->output = (string) tempnam(sys_get_temp_dir(), 'paytest-');
        $streams = [1 => ['file', $this->output, 'a'], 2 => ['redirect', 1]];
        $command = [$program, '--listen', '127.0.0.1:0', '--quiet', ...$flags];
        [$this->child, $warning] = Warnings::capture(fn () => proc_open($command, $streams, $_, null, $environment));
        if ($this->child === false) {
            unlink($this->output);
            throw new PaytestError("cannot run \"$program\": $warning; " . self::ADVICE);
        }
        register_shutdown_function($this->stop(...));
        try {
            $this->url = $this->awaitUrl($program);
        } catch (PaytestError $error) {
            $this->stop();
            throw $error;
        }
    }

    public function stop(): void
    {
        if ($this->child === false) {
            return;
        }
        $deadline = microtime(true) + self::STOP_TIMEOUT;
        if (proc_get_status($this->child)['running']) {
            proc_terminate($this->child);
        }
        while (proc_get_status($this->child)['running']) {
            if (microtime(true) > $deadline) {
                proc_terminate($this->child, self::SIGKILL);
            }
            usleep(10_000);
        }
        proc_close($this->child);
        $this->child = false;
        unlink($this->output);
    }

    private function awaitUrl(string $program): string
    {
        $deadline = microtime(true) + self::START_TIMEOUT;
        while (true) {
            ['running' => $running, 'exitcode' => $code] = proc_get_status($this->child);
            $output = (string) file_get_contents($this->output);
            if (!$running && $code === self::EXEC_FAILED) {
                throw new PaytestError("cannot run \"$program\": it is missing or not executable; " . self::ADVICE);
            }
            if (!$running) {
                throw new PaytestError("\"$program\" exited with $code before it was ready:\n$output");
            }
            if (preg_match('/^Sandbox listening on (\S+)\n/m', $output, $ready)) {
                return $ready[1];
            }
            if (microtime(true) > $deadline) {
                throw new PaytestError("\"$program\" was not ready within " . self::START_TIMEOUT . " s:\n$output");
            }
            usleep(10_000);
        }
    }
}
