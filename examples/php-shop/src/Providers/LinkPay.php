<?php

declare(strict_types=1);

namespace Shop\Providers;

use Shop\Config;
use Shop\Http\Refusal;
use Shop\Http\Request;
use Shop\Http\Response;
use Shop\Money;
use Shop\Order;
use Shop\Orders;
use Shop\Product;
use Shop\Status;

/** SEB LinkPay: signed links for single payments and for the club. A well-signed, fresh callback is believed. */
final class LinkPay
{
    private const FRESH_SECONDS = 600;

    public function __construct(private readonly Config $config, private readonly Orders $orders)
    {
    }

    public function link(Order $order): string
    {
        $fields = $order->product === Product::Club
            ? ['linkpay_token' => $this->config->linkpaySubscriptionLink, 'merchants_subscription_id' => $order->reference]
            : ['linkpay_token' => $this->config->linkpayLink, 'order_reference' => $order->reference, 'transaction_amount' => Money::euros($order->total)];
        $fields['customer_name'] = "{$order->customer['first_name']} {$order->customer['last_name']}";
        $fields['customer_email'] = $order->customer['email'];
        // The guide's sample leaves out PHP_QUERY_RFC3986, but its text demands %20 for a space.
        $query = http_build_query($fields, '', '&', PHP_QUERY_RFC3986);

        return "{$this->config->browserUrl}/lp?$query&hmac=" . hash_hmac('sha256', $query, $this->config->linkpaySecret);
    }

    public function signedCallback(Request $request): Response
    {
        $fields = $this->signedFields($request->form);
        if (isset($fields['subscription_state'])) {
            // Taken at any age: a late cancellation still counts, and a late activation cannot undo one.
            $this->followSubscription($fields);
        } elseif (abs(time() - (int) ($fields['timestamp'] ?? 0)) <= self::FRESH_SECONDS) {
            $this->followPayment($fields);
        } else {
            $this->askAbout($fields['payment_reference'] ?? '');
        }

        return Response::acknowledged();
    }

    /** Unsigned, which does no harm: it only says which payment to ask about. */
    public function referenceCallback(Request $request): Response
    {
        if ($this->config->linkpayCallbackStyle !== 'reference') {
            throw new Refusal(405, 'A callback must be a signed POST.');
        }
        $this->askAbout($request->query['payment_reference'] ?? '');

        return Response::acknowledged();
    }

    /**
     * Returns the fields that the signature covers. Anybody could have added the others.
     *
     * @param array<string, string> $form
     * @return array<string, string>
     */
    private function signedFields(array $form): array
    {
        $names = explode(',', $form['hmac_fields'] ?? '');
        sort($names, SORT_STRING);
        $fields = $pairs = [];
        foreach ($names as $name) {
            $fields[$name] = $form[$name] ?? '';
            $pairs[] = "$name={$fields[$name]}";
        }
        $algorithm = $this->config->linkpayCallbackStyle === 'form-sha256' ? 'sha256' : 'sha1';
        $hmac = hash_hmac($algorithm, implode('&', $pairs), $this->config->linkpaySecret);
        if (!isset($fields['hmac_fields']) || !hash_equals($hmac, $form['hmac'] ?? '')) {
            throw new Refusal(403, 'The signature is wrong.');
        }
        if (($fields['api_username'] ?? '') !== $this->config->linkpayUsername) {
            throw new Refusal(403, 'This is for another merchant.');
        }

        return $fields;
    }

    /** @param array<string, string> $event */
    private function followSubscription(array $event): void
    {
        $order = $this->orders->withReference('linkpay', Product::Club, $event['merchants_subscription_id'] ?? '');
        if ($order === null) {
            return;
        }
        $this->orders->setSubscription($order, $event['subscription_token'] ?? '', $event['subscription_state']);
        if ($event['subscription_state'] === 'failed_to_be_created') {
            $this->orders->mark($order, Status::Declined);
        }
    }

    /** @param array<string, string> $payment */
    private function followPayment(array $payment): void
    {
        // Only payment_state decides; transaction_result may say `completed` of a payment that failed.
        $state = $payment['payment_state'] ?? '';
        $paid = in_array($state, ['settled', 'authorised'], true);

        $membership = $this->orders->withReference('linkpay', Product::Club, $payment['merchants_subscription_id'] ?? '');
        if ($membership !== null && $paid) {
            $this->orders->dispatchMonthly($membership, $payment['payment_reference']);
        }

        $order = $this->orders->withReference('linkpay', Product::Phone, $payment['order_reference'] ?? '');
        if ($order === null) {
            return;
        }
        match (true) {
            // Another link of the account may let the customer choose both the reference and the amount.
            $paid && Money::cents($payment['amount']) !== $order->total => error_log("order {$order->id}: LinkPay took another amount, so it is not sent"),
            $paid => $this->orders->dispatch($order, $payment['payment_reference']),
            $state === 'failed' => $this->orders->mark($order, Status::Declined),
            $state === 'cancelled', $state === 'abandoned' => $this->orders->mark($order, Status::Abandoned),
            default => null,
        };
    }

    private function askAbout(string $paymentReference): void
    {
        if (!ctype_alnum($paymentReference)) {
            return;
        }
        $username = $this->config->linkpayUsername;
        try {
            $payment = Answer::fetch(
                'GET',
                "{$this->config->apiUrl}/api/v4/payments/$paymentReference?api_username=" . rawurlencode($username),
                ['Authorization: Basic ' . base64_encode("$username:{$this->config->linkpaySecret}")],
            )->json();
        } catch (ProviderError $error) {
            if ($error->getCode() === 404) {
                return;
            }
            throw $error;
        }
        $this->followPayment([
            'payment_reference' => $paymentReference,
            'payment_state' => $payment['payment_state'],
            'order_reference' => $payment['order_reference'] ?? '',
            'amount' => sprintf('%.2F', $payment['initial_amount']),
            'merchants_subscription_id' => $payment['linkpay_customer_data']['merchants_subscription_id'] ?? '',
        ]);
    }
}
