<?php

declare(strict_types=1);

namespace Shop;

use Shop\Http\Refusal;
use Shop\Http\Request;
use Shop\Http\Response;
use Shop\Http\Session;
use Shop\Providers\ProviderError;

/** The staff's pages: orders, refunds, the till and reconciling. */
final class Admin
{
    private readonly Session $session;

    public function __construct(private readonly Shop $shop)
    {
        $this->session = new Session($shop->config);
    }

    public function handle(Request $request): Response
    {
        if ($request->method === 'POST') {
            $this->session->checkCsrf($request);
        }
        if ($request->path === '/admin/login') {
            return $this->login($request);
        }
        if (!$this->session->isAdmin()) {
            return Response::redirect("{$this->shop->config->shopUrl}/admin/login");
        }

        return match ("{$request->method} {$request->path}") {
            'GET /admin' => $this->overview(),
            'GET /admin/order' => $this->show($this->find($request->query['id'] ?? '')),
            'POST /admin/till' => $this->sell($request),
            'POST /admin/refund' => $this->refund($request),
            'POST /admin/reconcile' => $this->reconcile($request),
            default => throw new Refusal(404, 'There is no such page.'),
        };
    }

    private function login(Request $request): Response
    {
        if ($request->method !== 'POST') {
            return Response::page('Sign in', 'login', ['csrf' => $this->session->csrfToken()]);
        }
        if (!hash_equals($this->shop->config->adminPassword, $request->form['password'] ?? '')) {
            throw new Refusal(403, 'The password is wrong.');
        }
        $this->session->signInAsAdmin();

        return Response::redirect("{$this->shop->config->shopUrl}/admin");
    }

    private function overview(): Response
    {
        return Response::page('Admin', 'admin', ['csrf' => $this->session->csrfToken(), 'orders' => $this->shop->orders->latest()]);
    }

    private function show(Order $order): Response
    {
        return Response::page("Order {$order->id}", 'admin-order', [
            'csrf' => $this->session->csrfToken(),
            'order' => $order,
            'parcels' => $this->shop->orders->parcels($order),
            'isMember' => $this->shop->orders->isMember($order),
            'refunded' => $this->shop->refunds->sum($order, 'accepted'),
            'unanswered' => $this->shop->refunds->sum($order, 'unanswered'),
        ]);
    }

    private function sell(Request $request): Response
    {
        $barcode = $request->required('barcode');
        $order = $this->shop->orders->create(Product::StoreSale, 'lacent', $this->amount($request), []);
        try {
            $this->shop->lacent->chargeBarcode($order, $barcode);
        } catch (ProviderError $error) {
            // The customer may have been charged all the same, so staff must look into it.
            error_log($error->getMessage());
            $this->shop->orders->mark($order, Status::InReview);
        }

        return $this->backTo($order);
    }

    private function refund(Request $request): Response
    {
        $order = $this->find($request->required('id'));
        if ($order->provider !== 'lacent' || $order->status !== Status::Dispatched) {
            throw new Refusal(409, 'Only an order that was paid with Lacent can be refunded here.');
        }
        $this->shop->lacent->refund($order, $this->amount($request));

        return $this->backTo($order);
    }

    private function reconcile(Request $request): Response
    {
        $order = $this->find($request->required('id'));
        $this->shop->reconcile($order);

        return $this->backTo($order);
    }

    private function amount(Request $request): int
    {
        return Money::cents($request->required('amount')) ?: throw new Refusal(422, 'The amount must be in euros and above zero, such as 12.50.');
    }

    private function find(string $id): Order
    {
        return $this->shop->orders->withId((int) $id) ?? throw new Refusal(404, 'There is no such order.');
    }

    private function backTo(Order $order): Response
    {
        return Response::redirect("{$this->shop->config->shopUrl}/admin/order?id={$order->id}");
    }
}
