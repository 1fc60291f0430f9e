<?php

declare(strict_types=1);

namespace Shop\Providers;

use CurlHandle;

/** A provider's 2xx answer to one call. */
final readonly class Answer
{
    /** @param array<string, string> $headers By name in lower case. */
    private function __construct(public array $headers, public string $body)
    {
    }

    /**
     * @param list<string> $headers
     * @throws ProviderError
     */
    public static function fetch(string $method, string $url, array $headers, string $json = ''): self
    {
        $received = [];
        $curl = curl_init($url);
        curl_setopt_array($curl, [
            CURLOPT_CUSTOMREQUEST => $method,
            CURLOPT_HTTPHEADER => ['Content-Type: application/json', ...$headers],
            CURLOPT_RETURNTRANSFER => true,
            CURLOPT_TIMEOUT => 8,
            CURLOPT_HEADERFUNCTION => static function (CurlHandle $_, string $line) use (&$received): int {
                [$name, $value] = explode(':', $line, 2) + [1 => ''];
                $received[strtolower($name)] = trim($value);

                return strlen($line);
            },
        ]);
        if ($method !== 'GET') {
            curl_setopt($curl, CURLOPT_POSTFIELDS, $json);
        }
        $body = curl_exec($curl);
        if (!is_string($body)) {
            throw new ProviderError("$method $url: " . curl_error($curl));
        }
        $status = curl_getinfo($curl, CURLINFO_RESPONSE_CODE);
        if ($status < 200 || $status > 299) {
            throw new ProviderError("$method $url: $status " . substr($body, 0, 300), $status);
        }

        return new self($received, $body);
    }

    /** @return array<string, mixed> */
    public function json(): array
    {
        $value = $this->body === '' ? [] : json_decode($this->body, true);

        return is_array($value) ? $value : throw new ProviderError('expected JSON, got ' . substr($this->body, 0, 100));
    }
}
