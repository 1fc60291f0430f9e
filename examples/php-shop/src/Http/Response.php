<?php

declare(strict_types=1);

namespace Shop\Http;

final readonly class Response
{
    /** @param array<string, string> $headers */
    public function __construct(private int $status, private string $body, private array $headers = [])
    {
    }

    /** Tells a provider that its message need not be sent again. */
    public static function acknowledged(): self
    {
        return new self(200, 'OK', ['Content-Type' => 'text/plain']);
    }

    public static function redirect(string $url): self
    {
        return new self(303, '', ['Location' => $url]);
    }

    public static function problem(int $status, string $message): self
    {
        return self::page('Sorry', 'problem', ['message' => $message], $status);
    }

    /** @param array<string, mixed> $values The template's variables. It also gets $e, which escapes text. */
    public static function page(string $title, string $template, array $values, int $status = 200): self
    {
        $e = static fn (string|int $text): string => htmlspecialchars((string) $text);
        extract($values, EXTR_SKIP);
        ob_start();
        try {
            require __DIR__ . '/../../templates/layout.php';

            return new self($status, (string) ob_get_contents());
        } finally {
            ob_end_clean();
        }
    }

    public function send(): void
    {
        http_response_code($this->status);
        foreach ($this->headers as $name => $value) {
            header("$name: $value");
        }
        echo $this->body;
    }
}
