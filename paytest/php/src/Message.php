<?php

declare(strict_types=1);

namespace Paytest;

/** A callback or a return. */
final class Message
{
    /**
     * @param string $state what it announces
     * @param array<string, string> $headers
     * @param ?int $status of the shop's answer; null if it was not sent
     */
    public function __construct(
        public readonly string $state,
        public readonly string $method,
        public readonly string $url,
        public readonly array $headers,
        public readonly string $body,
        public readonly ?int $status,
    ) {
    }

    /**
     * @internal
     * @param array<string, mixed> $exchange
     */
    public static function from(string $state, array $exchange): self
    {
        $request = $exchange['request'];
        $body = $request['body'] ?? '';
        return new self(
            state: $state,
            method: $request['method'],
            url: $request['url'],
            headers: array_map(static fn (array $values): string => implode(', ', $values), $request['header'] ?? []),
            body: is_string($body) ? $body : base64_decode($body['base64']),
            status: $exchange['response']['status'] ?? null,
        );
    }
}
