<?php

declare(strict_types=1);

namespace Shop;

use RuntimeException;

final readonly class Config
{
    private function __construct(
        public string $shopUrl,
        public string $dataDir,
        public string $adminPassword,
        public string $apiUrl,
        public string $browserUrl,
        public string $inbankShopUuid,
        public string $inbankApiKey,
        public string $inbankProductCode,
        public string $inbankModelId,
        public string $lacentMerchantId,
        public string $lacentUsername,
        public string $lacentPassword,
        public string $lacentSecret,
        public string $linkpayUsername,
        public string $linkpaySecret,
        public string $linkpayLink,
        public string $linkpaySubscriptionLink,
        public string $linkpayCallbackStyle,
    ) {
    }

    /** The defaults are those of the sandbox's `demo` account. */
    public static function fromEnvironment(): self
    {
        $style = self::text('LINKPAY_CALLBACK_STYLE', 'form-sha1');
        if (!in_array($style, ['form-sha1', 'form-sha256', 'reference'], true)) {
            throw new RuntimeException("LINKPAY_CALLBACK_STYLE must be form-sha1, form-sha256 or reference, not \"$style\"");
        }
        $apiUrl = self::url('SANDBOX_URL', 'http://127.0.0.1:8642');
        // Not the Host header, which the caller chooses.
        $listening = 'http://' . self::text('SHOP_HOST', '127.0.0.1') . ':' . ($_SERVER['SERVER_PORT'] ?? self::text('SHOP_PORT', '8000'));

        return new self(
            shopUrl: self::url('SHOP_URL', $listening),
            dataDir: self::text('DATA_DIR', dirname(__DIR__) . '/var'),
            adminPassword: self::text('ADMIN_PASSWORD', 'demo-admin'),
            apiUrl: $apiUrl,
            browserUrl: self::url('SANDBOX_PUBLIC_URL', $apiUrl),
            inbankShopUuid: self::text('INBANK_SHOP_UUID', 'a93f1f44-d5dd-4469-bfcc-c1de9e969213'),
            inbankApiKey: self::text('INBANK_API_KEY', 'e93174d3b9158a01c861c65fab0e7f96'),
            inbankProductCode: self::text('INBANK_PRODUCT_CODE', 'smart_rent_product_code'),
            inbankModelId: self::text('INBANK_MODEL_ID', 'b748b6b0-58d0-421d-9d52-c7edd22511f1'),
            lacentMerchantId: self::text('LACENT_MERCHANT_ID', 'merchant-1'),
            lacentUsername: self::text('LACENT_USERNAME', 'merchant-1'),
            lacentPassword: self::text('LACENT_PASSWORD', 'sandbox-password'),
            lacentSecret: self::text('LACENT_SECRET', 'sandbox-secret'),
            linkpayUsername: self::text('LINKPAY_API_USERNAME', '0123456789abcdef'),
            linkpaySecret: self::text('LINKPAY_SECRET', 'abc1234abc1234'),
            linkpayLink: self::text('LINKPAY_LINK', 'w23gd4'),
            linkpaySubscriptionLink: self::text('LINKPAY_SUBSCRIPTION_LINK', 'sub123'),
            linkpayCallbackStyle: $style,
        );
    }

    private static function text(string $name, string $default): string
    {
        $value = (string) getenv($name);

        return $value === '' ? $default : $value;
    }

    private static function url(string $name, string $default): string
    {
        $url = self::text($name, $default);
        if (!preg_match('~^https?://[^/\s]+\S*$~D', $url)) {
            throw new RuntimeException("$name must be a URL that starts with http:// or https://, not \"$url\"");
        }

        return rtrim($url, '/');
    }
}
