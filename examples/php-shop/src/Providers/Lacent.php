<?php

declare(strict_types=1);

namespace Shop\Providers;

use Shop\Config;
use Shop\Http\Refusal;
use Shop\Http\Request;
use Shop\Http\Response;
use Shop\Order;
use Shop\Orders;
use Shop\Product;
use Shop\Refunds;
use Shop\Status;

/** Lacent: credit online or by barcode, and refunds. A decision is believed if it is well signed and fresh. */
final class Lacent
{
    private const FRESH_SECONDS = 600;

    public function __construct(private readonly Config $config, private readonly Orders $orders, private readonly Refunds $refunds)
    {
    }

    public function start(Order $order): string
    {
        $customer = $order->customer;
        $address = [
            'countryCode' => 'NL',
            'street' => $customer['street'],
            'houseNumber' => $customer['house_number'],
            'postalCode' => $customer['postcode'],
            'city' => $customer['city'],
        ];
        $created = $this->call('POST', '/merchant-api/online/v1/payment-requests', [
            ...$this->paymentRequest($order, ['Phone' => $order->total - Product::DELIVERY_FEE, 'Delivery' => Product::DELIVERY_FEE]),
            'applicant' => ['gender' => 'Unknown', 'firstName' => $customer['first_name'], 'lastName' => $customer['last_name'], 'emailAddress' => $customer['email']],
            'invoiceAddress' => $address,
            'delivery' => ['deliveryMethod' => 'CompanyDelivery', 'deliveryAddress' => $address],
            'routing' => ['callbackUrl' => "{$this->config->shopUrl}/lacent/return", 'cancelUrl' => $this->config->shopUrl . $order->path()],
        ]);

        return (string) $this->orders->attachPayment($order, $created['paymentRequestId'], $created['redirectUrl'])->paymentUrl;
    }

    /** A rejection comes with a 200 too: only the decision counts. */
    public function chargeBarcode(Order $order, string $barcode): void
    {
        $decision = $this->call('POST', '/merchant-api/offline/v1/payment-requests', [
            ...$this->paymentRequest($order, ['Store sale' => $order->total]),
            'customerBarcodeToken' => $barcode,
        ]);
        $this->follow($this->orders->attachPayment($order, $decision['paymentRequestId'], null), $decision);
    }

    public function notification(Request $request): Response
    {
        if (!$this->isSigned($request->header('X-Authorization'), $request->body)) {
            throw new Refusal(403, 'The signature is wrong, or too old.');
        }
        $decision = json_decode($request->body, true);
        $order = $this->orders->withPayment('lacent', $decision['paymentRequestId'] ?? '');
        if ($order !== null) {
            $this->follow($order, $decision);
        }

        return Response::acknowledged();
    }

    public function returned(Request $request): Response
    {
        $decision = $request->query;
        unset($decision['shaSign']);
        ksort($decision, SORT_STRING);
        $pairs = array_map(static fn (string|int $name, string $value): string => "$name=$value", array_keys($decision), $decision);
        if (!hash_equals($this->sign(...$pairs), $request->query['shaSign'] ?? '')) {
            throw new Refusal(403, 'The signature is wrong.');
        }
        $order = $this->orders->withPayment('lacent', $decision['paymentRequestId'] ?? '') ?? throw new Refusal(404, 'There is no such order.');
        // An old address from the browser's history still leads to the order, but decides nothing.
        if (self::isFresh($decision['timestamp'] ?? '')) {
            $this->follow($order, $decision);
        }

        return Response::redirect($this->config->shopUrl . $order->path());
    }

    public function reconcile(Order $order): void
    {
        $this->follow($order, $this->call('GET', "/merchant-api/v1/status/{$order->paymentId}"));
    }

    /**
     * Each call is a new refund, so it is never repeated. If the answer is lost,
     * the amount stays set aside and the admin page asks staff to check.
     */
    public function refund(Order $order, int $amount): void
    {
        $id = $this->refunds->open($order, $amount) ?? throw new Refusal(409, 'That is more than is left to refund.');
        $answer = $this->call('PUT', "/merchant-api/v1/refunds/{$order->paymentId}", [
            'originalPaymentRequestId' => $order->paymentId,
            'refundAmount' => $amount,
            'merchantRequestReference' => "{$order->reference}-R$id",
            'merchant' => $this->merchant(),
        ]);
        $accepted = $answer['response'] === 'Accepted';
        $this->refunds->close($id, $accepted);
        if (!$accepted) {
            throw new Refusal(409, 'Lacent rejected the refund: ' . ($answer['additionalData'] ?? 'it gave no reason.'));
        }
    }

    /** @param array<string, mixed> $decision */
    private function follow(Order $order, array $decision): void
    {
        if ((int) $decision['requestedPaymentAmount'] !== $order->total) {
            error_log("order {$order->id}: Lacent decided on another amount, which is ignored");

            return;
        }
        match ($decision['decision']) {
            'Accepted' => $this->orders->dispatch($order, $decision['paymentRequestId']),
            'Pending' => $this->orders->mark($order, Status::InReview),
            'Rejected' => $this->orders->mark($order, Status::Declined),
            'Cancelled' => $this->orders->mark($order, Status::Abandoned),
            default => null,
        };
    }

    /**
     * @param array<string, int> $prices Cents, by description.
     * @return array<string, mixed>
     */
    private function paymentRequest(Order $order, array $prices): array
    {
        $lines = [];
        foreach ($prices as $description => $price) {
            $lines[] = ['merchantLineReference' => (string) (count($lines) + 1), 'description' => $description, 'numberOfItems' => 1, 'itemPrice' => $price];
        }

        return [
            'merchantRequestReference' => $order->reference,
            'paymentMethod' => 'Credit',
            'requestedPaymentAmount' => $order->total,
            'merchant' => $this->merchant(),
            'lines' => $lines,
        ];
    }

    /** @return array{merchantId: string, merchantName: string} */
    private function merchant(): array
    {
        return ['merchantId' => $this->config->lacentMerchantId, 'merchantName' => 'PHP shop'];
    }

    /**
     * Signs a request, and believes only a signed answer.
     *
     * @param array<string, mixed>|null $body
     * @return array<string, mixed>
     */
    private function call(string $method, string $path, ?array $body = null): array
    {
        $merchantId = $this->config->lacentMerchantId;
        $json = $body === null ? '' : json_encode($body, JSON_THROW_ON_ERROR);
        $nonce = bin2hex(random_bytes(16));
        $timestamp = (string) time();
        // The header has the nonce before the timestamp; the signed text has them the other way round.
        $hash = $this->sign($merchantId, $timestamp, $nonce, $path, $json);
        $answer = Answer::fetch($method, $this->config->apiUrl . $path, [
            'Authorization: Basic ' . base64_encode("{$this->config->lacentUsername}:{$this->config->lacentPassword}"),
            "X-Authorization: hmac $merchantId:$hash:$nonce:$timestamp",
        ], $json);
        if (!$this->isSigned($answer->headers['x-authorization'] ?? '', $answer->body)) {
            throw new ProviderError("$method $path: the answer's signature is wrong, or too old");
        }

        return $answer->json();
    }

    private function isSigned(string $header, string $body): bool
    {
        if (!preg_match('/^hmac ([^:]+):([A-Za-z0-9-]+):(\d+)$/D', $header, $match)) {
            return false;
        }
        [, $hash, $nonce, $timestamp] = $match;

        return hash_equals($this->sign($this->config->lacentMerchantId, $timestamp, $nonce, $body), $hash) && self::isFresh($timestamp);
    }

    private function sign(string ...$parts): string
    {
        return base64_encode(hash_hmac('sha256', implode(';', $parts), $this->config->lacentSecret, binary: true));
    }

    private static function isFresh(string $timestamp): bool
    {
        return abs(time() - (int) $timestamp) <= self::FRESH_SECONDS;
    }
}
