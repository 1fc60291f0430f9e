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
use Shop\Status;
use Throwable;

/** Inbank Smart Rent. As its guide demands, a message is only a cue to read the session. */
final class Inbank
{
    private const VAT_RATE = 0.21;

    public function __construct(private readonly Config $config, private readonly Orders $orders)
    {
    }

    public function start(Order $order): string
    {
        $shopUrl = $this->config->shopUrl;
        $session = $this->call('POST', 'v2', '/pos_sessions', [
            'product_code' => $this->config->inbankProductCode,
            'currency' => 'EUR',
            'locale' => 'et-ET',
            'valid_until' => date(DATE_RFC3339, strtotime('+2 days')),
            'purchase' => ['purchase_reference' => $order->reference],
            'partner_urls' => [
                'return_url' => "$shopUrl/inbank/return",
                'cancel_url' => $shopUrl . $order->path(),
                'callback_url' => "$shopUrl/inbank/callback",
            ],
            'rental_application_data' => [
                'period' => 12,
                'insurance_used' => false,
                'assets' => [
                    ['type' => 'MODEL_BASED', 'model_id' => $this->config->inbankModelId, ...self::prices($order->total - Product::DELIVERY_FEE)],
                    ['type' => 'CATEGORY_BASED', 'category_code' => 'shipping_fee', 'model_name' => 'Delivery', ...self::prices(Product::DELIVERY_FEE)],
                ],
            ],
        ]);

        return (string) $this->orders->attachPayment($order, $session['uuid'], $session['redirect_url'])->paymentUrl;
    }

    public function callback(Request $request): Response
    {
        $order = $this->verifiedOrder($request);
        if ($order === null) {
            return Response::acknowledged();
        }
        $status = $this->reconcile($order);
        $claim = json_decode($request->form['message'], true)['status'] ?? '';
        if ($claim === 'completed' && in_array($status, ['pending', 'granted'], true)) {
            // The error makes Inbank send the callback again.
            throw new ProviderError("the session {$order->paymentId} is behind its callback");
        }

        return Response::acknowledged();
    }

    public function returned(Request $request): Response
    {
        $order = $this->verifiedOrder($request) ?? throw new Refusal(404, 'There is no such order.');
        try {
            $this->reconcile($order);
        } catch (ProviderError $error) {
            // The callback or the cron job will catch up, so the shopper need not see this.
            error_log($error->getMessage());
        }

        return Response::redirect($this->config->shopUrl . $order->path());
    }

    /** Brings the order in line with its session, and gives the session's status. */
    public function reconcile(Order $order): string
    {
        $session = $this->call('GET', 'v2', "/pos_sessions/{$order->paymentId}");
        match ($session['status']) {
            'granted' => $this->approve($order, $session['credit_contract_uuid']),
            'completed' => $this->dispatchIfActive($order, $session['credit_contract_uuid']),
            'declined' => $this->orders->mark($order, Status::Declined),
            'cancelled', 'expired' => $this->orders->mark($order, Status::Abandoned),
            default => null,
        };

        return $session['status'];
    }

    /** `granted` is not paid: Inbank waits for the device's identifiers and the shop's approval. */
    private function approve(Order $order, string $contract): void
    {
        $this->orders->mark($order, Status::InReview);
        if (!$this->orders->claimApproval($order)) {
            return;
        }
        try {
            // An earlier try may have got through and lost its answer, or staff may have used the portal.
            if (isset($this->call('GET', 'v2', "/contracts/$contract")['partner_approval_at'])) {
                return;
            }
            $this->sendIdentifiers($order, $contract);
            $this->call('POST', 'v2', "/contracts/$contract/merchant_approval");
        } catch (Throwable $error) {
            $this->orders->releaseApproval($order);
            throw $error;
        }
    }

    private function sendIdentifiers(Order $order, string $contract): void
    {
        // A real shop takes these from the device that it has set aside.
        $device = ['IMEI' => '490154203237518', 'SERIAL_NUMBER' => "SN-{$order->reference}"];
        $terms = $this->call('GET', 'v3', "/contracts/$contract?contractTermsDetails=true")['contractTermsDetails'];
        foreach ($terms['assets'] as $asset) {
            // Only the main device lists any types; the delivery fee needs none.
            if (!empty($asset['identifierTypes'])) {
                $this->call('PATCH', 'v3', "/rental/assets/{$asset['uuid']}/identifiers", array_map(
                    static fn (string $type): array => ['identifierType' => $type, 'identifier' => $device[$type]],
                    $asset['identifierTypes'],
                ));
            }
        }
    }

    private function dispatchIfActive(Order $order, string $contract): void
    {
        if ($this->call('GET', 'v2', "/contracts/$contract")['status'] === 'activated') {
            $this->orders->dispatch($order, $contract);
        }
    }

    private function verifiedOrder(Request $request): ?Order
    {
        // The guide's sample calls stripslashes() here, which breaks any message with a backslash in it.
        $message = $request->form['message'] ?? '';
        $hmac = hash_hmac('sha512', ($request->form['timestamp'] ?? '') . '.' . $message, $this->config->inbankApiKey);
        if (!hash_equals($hmac, $request->form['hmac'] ?? '')) {
            throw new Refusal(403, 'The signature is wrong.');
        }

        return $this->orders->withPayment('inbank', json_decode($message, true)['uuid'] ?? '');
    }

    /** @return array{net_price: int|float, gross_price: int|float} */
    private static function prices(int $grossCents): array
    {
        return ['net_price' => round($grossCents / (1 + self::VAT_RATE)) / 100, 'gross_price' => $grossCents / 100];
    }

    /**
     * @param array<mixed>|null $body
     * @return array<string, mixed>
     */
    private function call(string $method, string $version, string $path, ?array $body = null): array
    {
        return Answer::fetch(
            $method,
            "{$this->config->apiUrl}/partner/$version/shops/{$this->config->inbankShopUuid}$path",
            ["Authorization: Bearer {$this->config->inbankApiKey}"],
            $body === null ? '' : json_encode($body, JSON_THROW_ON_ERROR),
        )->json();
    }
}
