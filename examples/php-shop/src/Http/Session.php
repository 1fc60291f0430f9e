<?php

declare(strict_types=1);

namespace Shop\Http;

use Shop\Config;

/** PHP's own session, started on first use. */
final class Session
{
    public function __construct(private readonly Config $config)
    {
    }

    public function csrfToken(): string
    {
        $this->start();

        return $_SESSION['csrf'] ??= bin2hex(random_bytes(16));
    }

    public function checkCsrf(Request $request): void
    {
        if (!hash_equals($this->csrfToken(), $request->form['csrf'] ?? '')) {
            throw new Refusal(403, 'This form has expired. Reload it and try again.');
        }
    }

    public function rememberOrder(int $id): void
    {
        $this->start();
        $_SESSION['order'] = $id;
    }

    /** Zero if there is none. */
    public function lastOrder(): int
    {
        $this->start();

        return $_SESSION['order'] ?? 0;
    }

    public function signInAsAdmin(): void
    {
        $this->start();
        session_regenerate_id(delete_old_session: true);
        $_SESSION['admin'] = true;
    }

    public function isAdmin(): bool
    {
        $this->start();

        return $_SESSION['admin'] ?? false;
    }

    private function start(): void
    {
        if (session_status() === PHP_SESSION_NONE) {
            session_start([
                'save_path' => "{$this->config->dataDir}/sessions",
                'gc_probability' => 1,
                'use_strict_mode' => true,
                'cookie_httponly' => true,
                'cookie_samesite' => 'Lax',
                'cookie_secure' => str_starts_with($this->config->shopUrl, 'https:'),
            ]);
        }
    }
}
