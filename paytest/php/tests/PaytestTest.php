<?php

declare(strict_types=1);

namespace Example;

use Paytest\PaytestError;
use Paytest\Sandbox;

/** The helper's own tests, which run in a copy of the example. Those for Python and Node have the same cases. */
final class PaytestTest extends ShopTestCase
{
    private const ODD = 'a&account=demo #?/%2F+ü';

    protected function tearDown(): void
    {
        array_map('putenv', ['PAYTEST_URL', 'PAYTEST_TOKEN', 'SANDBOX_TOKEN']);
        parent::tearDown();
    }

    public function testAccountsAreApart(): void
    {
        $link = $this->invoiceLink('order-1');
        $this->account->openLink($link);
        $other = self::$sandbox->account();
        self::fails('no payment has the reference "order-1"', fn () => $other->find('order-1'));
        self::fails('belongs to the account', fn () => $other->openLink($link));
        $other->advance('1h');
        self::assertSame('initial', $this->account->find('order-1')->state);
        $other->close();
        $other->close();
        self::fails('404', $other->credentials(...));
        $this->account->advance('1h');
        self::assertSame('abandoned', $this->account->find('order-1')->state);
    }

    public function testTextStaysText(): void
    {
        $payment = $this->account->openLink($this->invoiceLink(self::ODD));
        self::assertSame([self::ODD, 1250, 'linkpay'], [$payment->reference, $payment->amount, $payment->provider]);
        self::assertEquals($payment, $this->account->find(self::ODD));
        self::fails('no payment has', fn () => $this->account->find(''));
        self::fails('404', fn () => $this->account->awaitState("$payment->id?", 'initial'));
        foreach (['', '..', "$payment->id/wait"] as $bad) {
            self::fails('is not an id', fn () => $this->account->finish($bad, 'accept'));
        }
        self::fails('UTF-8', fn () => $this->account->openLink("\xff"));
    }

    public function testAFixedPriceAndABadLink(): void
    {
        $fields = ['transaction_amount' => ['value' => '7.50']];
        $this->account->configure(['linkpay' => ['links' => ['phplink' => ['fields' => $fields]]]]);
        self::assertSame(750, $this->account->openLink("{$this->account->url}/lp/phplink")->amount);
        $changed = str_replace('12.50', '1.00', $this->invoiceLink('order-1'));
        self::fails('LinkPay refuses the link: the signature', fn () => $this->account->openLink($changed));
    }

    public function testPresetsAndMessages(): void
    {
        $id = $this->account->openLink($this->invoiceLink('order-1'))->id;
        $this->account->preset('decline', provider: 'linkpay', reference: 'order-1');
        self::assertSame('failed', $this->account->finish($id, 'complete')->state);
        $message = $this->account->message($id, fields: ['order_reference' => self::ODD, 'stan' => null], unsigned: []);
        parse_str($message->body, $form);
        self::assertSame(['POST', 'failed', null], [$message->method, $message->state, $message->status]);
        self::assertSame([self::ODD, null], [$form['order_reference'], $form['stan'] ?? null]);
        self::assertStringStartsWith('application/x-www-form-urlencoded', $message->headers['Content-Type']);
        self::fails('409: .*failed', fn () => $this->account->finish($id, 'accept'));
    }

    public function testAnEveryPayRefund(): void
    {
        $id = $this->account->openLink($this->shop->checkOut('order-1'))->id;
        $this->account->finish($id, 'accept');
        $this->account->finish($id, 'refund', ['amount' => 500]);
        self::assertStringEndsWith('event_name=refunded', $this->account->awaitCallback($id, 'refunded')->url);
        self::assertSame('settled', $this->account->awaitCallback($id)->state);
        self::assertSame(1999, $this->account->awaitState($id, 'refunded')->amount);
        self::assertSame(500, $this->account->call('GET', "/v1/payments/$id")['details']['refundedAmount']);
    }

    public function testAFailedWaitTellsTheStory(): void
    {
        $this->account->configure([
            'linkpay' => ['notificationUrl' => "{$this->shop->url}/gone"],
            'callbacks' => ['retries' => ['10ms', '2d']],
        ]);
        $id = $this->account->openLink($this->shop->checkOut('order-1'))->id;
        $this->account->finish($id, 'accept');
        self::fails(
            'acknowledged no callback .*attempt 2: the shop answered 404.*is retrying',
            fn () => $this->account->awaitCallback($id, timeout: 3600),
        );
        self::fails(
            'state "voided" .*which is settled.*attempt 1',
            fn () => $this->account->awaitState($id, 'voided', timeout: 0.05),
        );
    }

    public function testAMissingPaymentNamesTheRefusedCall(): void
    {
        $this->account->fault(provider: 'linkpay', target: 'create', status: 503, times: 1);
        $this->expectException(\UnexpectedValueException::class);
        try {
            $this->shop->checkOut('order-1');
        } finally {
            self::fails('Refused: POST .*/payments/oneoff', fn () => $this->account->find('order-1'));
        }
    }

    public function testAttaching(): void
    {
        $started = Sandbox::start(flags: ['--token', 'secret']);
        self::fails('401: .*token', fn () => Sandbox::attach($started->url)->account());
        self::fails('answered 404', fn () => Sandbox::attach("$started->url/elsewhere"));
        putenv("PAYTEST_URL=$started->url/");
        putenv('PAYTEST_TOKEN=secret');
        Sandbox::open()->close();
        self::assertSame($started->url, Sandbox::open()->account()->url);
        self::fails('line break', fn () => Sandbox::attach($started->url, "secret\n"));
        $started->close();
        self::fails('cannot reach the sandbox', fn () => Sandbox::attach($started->url));
        self::fails('URL must be like', fn () => Sandbox::attach('sandbox'));
    }

    public function testStarting(): void
    {
        self::fails('cannot run .*PAYTEST_PROGRAM', fn () => Sandbox::start('./missing'));
        self::fails('exited with 2 .*--nonsense', fn () => Sandbox::start(flags: ['--nonsense']));
        putenv('SANDBOX_TOKEN=not meant for it');
        $started = Sandbox::start();
        $started->account()->close();
        $started->close();
    }

    public function testAForgottenSandboxIsStopped(): void
    {
        $script = 'require "vendor/autoload.php"; echo Paytest\Sandbox::start()->url;';
        $url = exec(escapeshellarg(PHP_BINARY) . ' -r ' . escapeshellarg($script));
        self::fails('cannot reach the sandbox', fn () => Sandbox::attach($url));
    }

    private function invoiceLink(string $reference): string
    {
        $token = $this->account->credentials()['linkpay']['standardLinks']['invoice'];
        $body = ['values' => ['order_reference' => $reference, 'transaction_amount' => '12.50']];
        $query = ['account' => $this->account->name];
        return $this->account->call('POST', "/v1/linkpay/links/$token/sign", $body, $query)['url'];
    }

    private static function fails(string $pattern, callable $function): void
    {
        try {
            $function();
        } catch (PaytestError $error) {
            self::assertMatchesRegularExpression("~$pattern~s", $error->getMessage());
            return;
        }
        self::fail("nothing failed with $pattern");
    }
}
