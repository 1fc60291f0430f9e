<?php

declare(strict_types=1);

namespace Shop\Http;

final readonly class Request
{
    /** @var array<string, string> */
    public array $query;
    /** @var array<string, string> */
    public array $form;

    /** @param array<string, string> $headers */
    private function __construct(public string $method, public string $path, string $query, public string $body, private array $headers)
    {
        $this->query = self::decode($query);
        $this->form = self::decode($body);
    }

    public static function current(): self
    {
        [$path, $query] = explode('?', $_SERVER['REQUEST_URI'], 2) + [1 => ''];
        $body = (string) file_get_contents('php://input', length: 65536);

        return new self($_SERVER['REQUEST_METHOD'], $path, $query, $body, array_change_key_case(getallheaders()));
    }

    public function header(string $name): string
    {
        return $this->headers[strtolower($name)] ?? '';
    }

    /** A field that a person must fill in. */
    public function required(string $name): string
    {
        $value = trim($this->form[$name] ?? '');
        if (!preg_match('/^.{1,100}$/uD', $value)) {
            throw new Refusal(422, "Fill in $name, with one line of at most 100 characters.");
        }

        return $value;
    }

    /**
     * $_GET and $_POST will not do for signed messages: they rewrite dots and
     * spaces in names, and turn `hmac[]=` into an array.
     *
     * @return array<string, string>
     */
    private static function decode(string $encoded): array
    {
        $fields = [];
        foreach (array_filter(explode('&', $encoded), strlen(...)) as $pair) {
            [$name, $value] = explode('=', $pair, 2) + [1 => ''];
            $fields[urldecode($name)] = urldecode($value);
        }

        return $fields;
    }
}
