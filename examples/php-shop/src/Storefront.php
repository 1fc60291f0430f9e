<?php

declare(strict_types=1);

namespace Shop;

use Shop\Http\Refusal;
use Shop\Http\Request;
use Shop\Http\Response;
use Shop\Http\Session;

final class Storefront
{
    private const CUSTOMER_FIELDS = ['first_name', 'last_name', 'email', 'street', 'house_number', 'postcode', 'city'];

    private readonly Session $session;

    public function __construct(private readonly Shop $shop)
    {
        $this->session = new Session($shop->config);
    }

    public function home(): Response
    {
        return Response::page('PHP shop', 'home', [
            'csrf' => $this->session->csrfToken(),
            'lastOrder' => $this->shop->orders->withId($this->session->lastOrder()),
        ]);
    }

    public function checkout(Request $request): Response
    {
        $this->session->checkCsrf($request);
        [$product, $provider, $total] = match ($request->required('payment')) {
            'inbank', 'lacent', 'linkpay' => [Product::Phone, $request->form['payment'], Product::PHONE_PRICE + Product::DELIVERY_FEE],
            'club' => [Product::Club, 'linkpay', Product::CLUB_PRICE],
            default => throw new Refusal(422, 'Choose a way to pay.'),
        };
        $customer = array_combine(self::CUSTOMER_FIELDS, array_map($request->required(...), self::CUSTOMER_FIELDS));
        $order = $this->shop->orders->create($product, $provider, $total, $customer);
        $this->session->rememberOrder($order->id);

        return Response::redirect($this->shop->config->shopUrl . $order->path());
    }

    /** Also where a shopper lands after cancelling. That visit is unsigned, so it changes nothing. */
    public function order(Request $request): Response
    {
        $order = $this->find($request->query['key'] ?? '');

        return Response::page("Order {$order->id}", 'order', [
            'csrf' => $this->session->csrfToken(),
            'order' => $order,
            'isMember' => $this->shop->orders->isMember($order),
        ]);
    }

    public function pay(Request $request): Response
    {
        $this->session->checkCsrf($request);
        $order = $this->find($request->required('key'));
        if (!$order->isPayable()) {
            throw new Refusal(409, 'This order is not waiting for a payment.');
        }

        return Response::redirect($this->shop->startPayment($order));
    }

    private function find(string $key): Order
    {
        return $this->shop->orders->withPageKey($key) ?? throw new Refusal(404, 'There is no such order.');
    }
}
