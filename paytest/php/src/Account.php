<?php

declare(strict_types=1);

namespace Paytest;

/** One test's credentials, payments, rules and clock. */
final class Account
{
    /** In seconds. It is well above a callback's timeout of ten. */
    private const PATIENCE = 30;

    /** Stands in for every provider's scheme and host. It has no slash at the end. */
    public readonly string $url;

    private readonly string $path;
    private bool $closed = false;

    /** @internal */
    public function __construct(private readonly Control $control, public readonly string $name)
    {
        $this->url = $control->url;
        $this->path = '/v1/accounts/' . Control::segment($name);
    }

    /**
     * Returns the credentials and settings by provider, as in credentials()['inbank']['apiKey'].
     *
     * @return array<string, mixed>
     */
    public function credentials(): array
    {
        return $this->call('GET', $this->path);
    }

    /**
     * Changes the settings by a JSON merge patch, in which null sets a key back to its default.
     *
     * @param array<string, mixed> $patch
     */
    public function configure(array $patch): void
    {
        $this->call('PATCH', $this->path, $patch);
    }

    /** Moves the clock by a duration such as "8d", and returns once all that fell due has happened. */
    public function advance(string $by): void
    {
        $this->call('POST', '/v1/clock/advance', ['by' => $by], ['account' => $this->name]);
    }

    /** Returns the newest payment that has the shop's reference. */
    public function find(string $reference): Payment
    {
        $query = ['account' => $this->name, 'reference' => $reference, 'limit' => '1'];
        $payments = $this->call('GET', '/v1/payments', query: $query)['payments'];
        if (($payments[0]['reference'] ?? null) !== $reference) {
            throw new PaytestError("no payment has the reference \"$reference\"" . $this->refusals());
        }
        return Payment::from($payments[0]);
    }

    /** Begins a payment from a LinkPay link, or returns the payment of EveryPay's payment_link. */
    public function openLink(string $link): Payment
    {
        $query = ['account' => $this->name];
        $resolved = $this->call('POST', '/v1/linkpay/resolve', ['url' => $link], $query);
        if (isset($resolved['problem'])) {
            throw new PaytestError("LinkPay refuses the link: {$resolved['problem']}");
        }
        if ($resolved['account'] !== $this->name) {
            throw new PaytestError(
                "the link belongs to the account \"{$resolved['account']}\", not to \"$this->name\""
            );
        }
        $existing = $resolved['payment'] ?? $resolved['subscription'] ?? null;
        if ($existing !== null) {
            return Payment::from($this->call('GET', self::paymentPath($existing)));
        }
        $path = '/v1/linkpay/links/' . Control::segment($resolved['link']) . '/payments';
        return Payment::from($this->call('POST', $path, ['values' => (object) ($resolved['values'] ?? [])], $query));
    }

    /**
     * Plays complete, accept, decline, cancel, expire or a provider's own action. It waits for no callback.
     *
     * @param array<string, mixed> $parameters
     */
    public function finish(string $id, string $outcome, array $parameters = []): Payment
    {
        $path = self::paymentPath($id) . '/actions/' . Control::segment($outcome);
        return Payment::from($this->call('POST', $path, $parameters ?: null));
    }

    /**
     * Returns the first callback of a state, or of any, that the shop has answered with 2xx, also earlier.
     * It gives up after the timeout in seconds, or once the next attempt is further off than that.
     */
    public function awaitCallback(string $id, ?string $state = null, float $timeout = self::PATIENCE): Message
    {
        $done = static fn (Timeline $seen): bool => $seen->delivered($state) !== null || $seen->stuck($timeout);
        $timeline = $this->await($id, $timeout, $done);
        $callback = $timeline->delivered($state);
        if ($callback === null) {
            $wanted = $state ? "callback \"$state\"" : 'callback';
            throw new PaytestError("the shop has acknowledged no $wanted of {$timeline->story()}{$this->refusals()}");
        }
        return $callback;
    }

    /** Waits until the payment is in a state, as after the shop's own capture or refund. */
    public function awaitState(string $id, string $state, float $timeout = self::PATIENCE): Payment
    {
        $timeline = $this->await($id, $timeout, static fn (Timeline $seen): bool => $seen->payment->state === $state);
        if ($timeline->payment->state !== $state) {
            throw new PaytestError(
                "waited $timeout s for the state \"$state\" of {$timeline->story()}{$this->refusals()}"
            );
        }
        return $timeline->payment;
    }

    /** Keeps back callbacks, or the transition that is the target, until the rule is removed. */
    public function hold(
        ?string $payment = null,
        ?string $provider = null,
        ?string $reference = null,
        ?string $target = null,
    ): Rule {
        return $this->addRule('hold', get_defined_vars());
    }

    /** Chooses an outcome that the amount would otherwise decide. */
    public function preset(
        string $outcome,
        ?string $payment = null,
        ?string $provider = null,
        ?string $reference = null,
        ?string $target = null,
        ?int $times = null,
    ): Rule {
        return $this->addRule('preset', get_defined_vars());
    }

    /** Makes the shop's API calls fail, or loses its answer to a callback. */
    public function fault(
        ?string $payment = null,
        ?string $provider = null,
        ?string $reference = null,
        ?string $target = null,
        ?int $times = null,
        ?int $status = null,
        ?string $delay = null,
        ?bool $drop = null,
        ?bool $commit = null,
        ?bool $badSignature = null,
    ): Rule {
        return $this->addRule('fault', get_defined_vars());
    }

    /** Removes a rule. Removing a hold releases what it kept back. */
    public function remove(Rule $rule): void
    {
        $this->call('DELETE', '/v1/' . Control::segment($rule->kind) . 's/' . Control::segment($rule->id));
    }

    /**
     * Builds a callback or a return, genuine or not. With send, it is also delivered once.
     *
     * @param array<string, mixed> $fields
     * @param array<string, string> $unsigned
     * @param ?list<string> $encodings
     */
    public function message(
        string $id,
        ?string $channel = null,
        ?string $state = null,
        array $fields = [],
        array $unsigned = [],
        ?string $age = null,
        ?int $timestamp = null,
        ?string $nonce = null,
        ?string $signature = null,
        ?string $key = null,
        ?array $encodings = null,
        ?bool $send = null,
    ): Message {
        $spec = compact('channel', 'state', 'age', 'timestamp', 'nonce', 'signature', 'key', 'encodings', 'send');
        $spec['fields'] = $fields ? (object) $fields : null;
        $spec['unsigned'] = $unsigned ? (object) $unsigned : null;
        $built = $this->call('POST', self::paymentPath($id) . '/messages', self::given($spec));
        if ($send && !isset($built['response'])) {
            throw new PaytestError("the shop did not answer the message: {$built['error']}");
        }
        return Message::from($built['state'], $built);
    }

    /**
     * Calls any other route under /_sandbox, and returns its JSON. The path is sent as it is.
     *
     * @param ?array<string, mixed> $body
     * @param array<string, string> $query
     * @return array<string, mixed>
     */
    public function call(string $method, string $path, ?array $body = null, array $query = []): array
    {
        return $this->control->call($method, $path, $body, $query);
    }

    /** Deletes the account, with all that belongs to it. */
    public function close(): void
    {
        if (!$this->closed) {
            $this->closed = true;
            $this->call('DELETE', $this->path);
        }
    }

    /** @param array<string, mixed> $fields */
    private function addRule(string $kind, array $fields): Rule
    {
        $added = $this->call('POST', "/v1/{$kind}s", ['account' => $this->name] + self::given($fields));
        return new Rule($added['id'], $kind);
    }

    /**
     * Returns the timeline once it is done, or as it stands when the time is up.
     *
     * @param callable(Timeline): bool $done
     */
    private function await(string $id, float $timeout, callable $done): Timeline
    {
        $deadline = hrtime(true) / 1e9 + $timeout;
        $timeline = new Timeline($this->call('GET', self::paymentPath($id)));
        while (!$done($timeline)) {
            $left = min($deadline - hrtime(true) / 1e9, self::PATIENCE);
            if ($left <= 0) {
                break;
            }
            $query = ['after' => (string) $timeline->lastEvent()['seq'], 'timeout' => ceil($left * 1000) . 'ms'];
            try {
                $timeline = new Timeline($this->call('GET', self::paymentPath($id) . '/wait', query: $query));
            } catch (PaytestError $error) {
                if ($error->status !== 408) {
                    throw $error;
                }
            }
        }
        return $timeline;
    }

    /** Lists the last calls that the sandbox refused, which are often why a test fails. */
    private function refusals(): string
    {
        $query = ['account' => $this->name, 'rejected' => 'true', 'limit' => '10000'];
        $lines = '';
        foreach (array_slice($this->call('GET', '/v1/requests', query: $query)['requests'], -5) as $call) {
            $request = $call['exchange']['request'];
            $whose = $call['account'] === '' ? ' (of no known account)' : '';
            $lines .= "\nRefused$whose: {$request['method']} {$request['url']}: " . ($call['hint'] ?? $call['cause']);
        }
        return $lines;
    }

    private static function paymentPath(string $id): string
    {
        return '/v1/payments/' . Control::segment($id);
    }

    /**
     * @param array<string, mixed> $fields
     * @return array<string, mixed>
     */
    private static function given(array $fields): array
    {
        return array_filter($fields, static fn (mixed $value): bool => $value !== null);
    }
}
