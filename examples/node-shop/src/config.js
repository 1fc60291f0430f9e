/** @typedef {ReturnType<typeof readConfig>} Config */

/**
 * The defaults are those of the sandbox's `demo` account.
 * @param {NodeJS.ProcessEnv} env
 */
export function readConfig(env) {
  const port = env.SHOP_PORT || '3000';
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65535) {
    throw new Error(`SHOP_PORT must be from 0 to 65535, not "${port}"`);
  }
  const callbackStyle = env.LINKPAY_CALLBACK_STYLE || 'form-sha1';
  if (!['form-sha1', 'form-sha256', 'reference'].includes(callbackStyle)) {
    throw new Error(`LINKPAY_CALLBACK_STYLE must be form-sha1, form-sha256 or reference, not "${callbackStyle}"`);
  }
  const apiUrl = baseUrl(env, 'SANDBOX_URL') ?? 'http://127.0.0.1:8642';

  return {
    host: env.SHOP_HOST || '127.0.0.1',
    port: Number(port),
    shopUrl: baseUrl(env, 'SHOP_URL'),
    inbank: {
      apiUrl,
      shopUuid: env.INBANK_SHOP_UUID || 'a93f1f44-d5dd-4469-bfcc-c1de9e969213',
      apiKey: env.INBANK_API_KEY || 'e93174d3b9158a01c861c65fab0e7f96',
      productCode: env.INBANK_PRODUCT_CODE || 'smart_rent_product_code',
      ean: env.INBANK_EAN || '88845632734657',
    },
    lacent: {
      apiUrl,
      merchantId: env.LACENT_MERCHANT_ID || 'merchant-1',
      username: env.LACENT_USERNAME || 'merchant-1',
      password: env.LACENT_PASSWORD || 'sandbox-password',
      secret: env.LACENT_SECRET || 'sandbox-secret',
    },
    linkpay: {
      apiUrl,
      browserUrl: baseUrl(env, 'SANDBOX_PUBLIC_URL') ?? apiUrl,
      apiUsername: env.LINKPAY_API_USERNAME || '0123456789abcdef',
      secret: env.LINKPAY_SECRET || 'abc1234abc1234',
      link: env.LINKPAY_LINK || 'w23gd4',
      subscriptionLink: env.LINKPAY_SUBSCRIPTION_LINK || 'sub123',
      callbackStyle,
    },
  };
}

/**
 * @param {NodeJS.ProcessEnv} env
 * @param {string} name
 * @returns {string | undefined}
 */
function baseUrl(env, name) {
  const url = env[name];
  if (!url) return undefined;
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new Error(`${name} must be a URL that starts with http:// or https://, not "${url}"`);
  }
  return url.replace(/\/+$/, '');
}
