package main

import (
	"maps"
	"net/url"
	"slices"
	"time"
)

// config is read from flags or variables. The credentials default to the sandbox's demo account.
type config struct {
	Style   string        `env:"SHOP_STYLE" default:"conditional-update" enum:"${styles}" help:"One of ${enum}."`
	Bug     string        `env:"SHOP_BUG" default:"" enum:"${bugs}," help:"One of ${bugs}."`
	Workers int           `env:"SHOP_WORKERS" help:"Processes. The default is 2, or 1 for dedupe-in-memory."`
	Polling string        `env:"SHOP_POLLING" default:"auto" enum:"auto,on,off" help:"Whether there is a reconcile hook."`
	Jitter  time.Duration `env:"SHOP_JITTER" default:"2s" help:"The longest wait in the queue of racy-queue."`

	Listen     string   `env:"SHOP_LISTEN" default:"127.0.0.1:0" help:"The address that the workers share."`
	URL        string   `env:"SHOP_URL" help:"Where others reach the shop. The default is the address listened on."`
	SandboxURL string   `env:"SANDBOX_URL" default:"http://127.0.0.1:8642" help:"Where the providers are."`
	Database   *url.URL `env:"DATABASE_URL" required:"" help:"postgres:// or mysql://user:password@host:port/name."`
	Redis      string   `env:"REDIS_URL" help:"redis://:password@host:port/number, for the Redis styles."`
	SMTP       *url.URL `env:"SMTP_URL" help:"smtp://[user:password@]host:port[?starttls]. Without it, no mail."`
	Warehouse  string   `env:"WAREHOUSE_URL" help:"Takes POST /shipments. Without it, no call."`

	InbankShopUUID       string `env:"INBANK_SHOP_UUID" default:"a93f1f44-d5dd-4469-bfcc-c1de9e969213"`
	InbankAPIKey         string `env:"INBANK_API_KEY" default:"e93174d3b9158a01c861c65fab0e7f96"`
	InbankProductCode    string `env:"INBANK_PRODUCT_CODE" default:"smart_rent_product_code"`
	InbankModelID        string `env:"INBANK_MODEL_ID" default:"b748b6b0-58d0-421d-9d52-c7edd22511f1"`
	LacentMerchantID     string `env:"LACENT_MERCHANT_ID" default:"merchant-1"`
	LacentUsername       string `env:"LACENT_USERNAME" default:"merchant-1"`
	LacentPassword       string `env:"LACENT_PASSWORD" default:"sandbox-password"`
	LacentSecret         string `env:"LACENT_SECRET" default:"sandbox-secret"`
	LinkpayAPIUsername   string `env:"LINKPAY_API_USERNAME" default:"0123456789abcdef"`
	LinkpaySecret        string `env:"LINKPAY_SECRET" default:"abc1234abc1234"`
	LinkpayLink          string `env:"LINKPAY_LINK" default:"w23gd4"`
	LinkpayCallbackStyle string `env:"LINKPAY_CALLBACK_STYLE" default:"form-sha1" enum:"form-sha1,form-sha256,reference"`
	EverypayAccount      string `env:"EVERYPAY_ACCOUNT" default:"EUR3D1"`

	Worker bool `hidden:"" help:"Serve on the listener that the parent process passes."`
}

func names(changes map[string]func(*shop)) []string { return slices.Sorted(maps.Keys(changes)) }
