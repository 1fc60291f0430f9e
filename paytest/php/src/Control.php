<?php

declare(strict_types=1);

namespace Paytest;

/**
 * Calls to the control API.
 *
 * @internal
 */
final class Control
{
    /** In seconds. Advancing the clock waits for the shop, so a call can take long. */
    private const CALL_TIMEOUT = 120;

    public readonly string $url;

    public function __construct(string $url, private readonly string $token = '')
    {
        if (!preg_match('~^https?://[^\s/?#@]+(/[^\s?#]*)?$~D', $url)) {
            throw new PaytestError("the sandbox's URL must be like http://127.0.0.1:8642, not \"$url\"");
        }
        if (!preg_match('/^[ -~]*$/D', $token)) {
            throw new PaytestError('the token has a line break, or another character that a header cannot carry');
        }
        $this->url = rtrim($url, '/');
    }

    /** Escapes one part of a path, and refuses what would lead to another route even so. */
    public static function segment(string $text): string
    {
        if (in_array($text, ['', '.', '..'], true) || str_contains($text, '/')) {
            throw new PaytestError("\"$text\" is not an id or a name");
        }
        return rawurlencode($text);
    }

    /**
     * @param ?array<string, mixed> $body
     * @param array<string, string> $query
     * @return array<string, mixed>
     */
    public function call(string $method, string $path, ?array $body = null, array $query = []): array
    {
        $target = "/_sandbox$path" . ($query ? '?' . http_build_query($query, '', '&') : '');
        $json = $body === null ? '' : json_encode((object) $body);
        if ($json === false) {
            throw new PaytestError("$method $path cannot be written as JSON: " . json_last_error_msg());
        }
        [$status, $answer] = $this->exchange($method, $target, $json);
        if ($status === 204) {
            return [];
        }
        $record = json_decode($answer, true);
        if (!is_array($record)) {
            throw new PaytestError("$method $this->url$target answered $status without a JSON object", $status);
        }
        if ($status >= 300) {
            throw new PaytestError("$method $path answered $status: " . ($record['detail'] ?? $answer), $status);
        }
        return $record;
    }

    /** @return array{int, string} */
    private function exchange(string $method, string $target, string $body): array
    {
        $headers = ['Content-Type: application/json'];
        if ($this->token !== '') {
            $headers[] = "Authorization: Bearer $this->token";
        }
        $context = stream_context_create(['http' => [
            'method' => $method,
            'header' => $headers,
            'content' => $body,
            'timeout' => self::CALL_TIMEOUT,
            'follow_location' => 0,
            'ignore_errors' => true,
        ]]);
        [$stream, $warning] = Warnings::capture(fn () => fopen($this->url . $target, 'r', false, $context));
        if ($stream === false) {
            throw new PaytestError("cannot reach the sandbox at $this->url: $warning");
        }
        $statusLine = stream_get_meta_data($stream)['wrapper_data'][0] ?? '';
        $answer = (string) stream_get_contents($stream);
        fclose($stream);
        return [(int) (explode(' ', $statusLine)[1] ?? 0), $answer];
    }
}
