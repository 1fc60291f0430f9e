package config

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

func mustStarter(t testing.TB, preset string) string {
	t.Helper()
	text, err := Starter(preset)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// wooTrial is a file's hooks, aimed at a fake WooCommerce.
type wooTrial struct {
	*shop.Shop
	fake    *fakeWooCommerce
	session *shop.Session
}

func newWooTrial(t *testing.T, file string, changes map[string]string) wooTrial {
	t.Helper()
	fake := &fakeWooCommerce{}
	server := httptest.NewServer(fake)
	t.Cleanup(server.Close)
	environment := map[string]string{"WOO_URL": server.URL, "WOO_PASSWORD": awkward, "WOO_PRODUCT": wooProduct}
	maps.Copy(environment, changes)
	client := httpclient.NewClient(httpclient.Guard{Hosts: []string{"127.0.0.1"}}, time.Minute, false)
	session := &shop.Session{Jar: httpclient.NewJar(), Trace: &httpclient.Trace{}}
	return wooTrial{shop.New(mustLoad(t, file, environment).Shop, client), fake, session}
}

func (w wooTrial) buy(t *testing.T) (shop.Started, error) {
	purchase := shop.Purchase{Provider: "everypay", Amount: 1999, FirstName: "Mari", LastName: awkward, Email: "mari@example.com"}
	return w.Start(t.Context(), w.session, purchase)
}

func TestTheWooCommercePresetBuysAndCounts(t *testing.T) {
	w := newWooTrial(t, mustStarter(t, "woocommerce"), nil)
	started, err := w.buy(t)
	if err != nil || started.ID != "11" || started.RedirectURL != wooLink || *started.Amount != 1999+wooFee {
		t.Fatalf("got %+v, %v", started, err)
	}
	const (
		released = "Order status changed from Pending payment to Processing."
		onHold   = "Payment in processing Order status changed from Pending payment to On hold."
		stock    = "Stock levels reduced: One cent (#10) 5000&rarr;3001"
		byPlugin = "Payment was successfully processed by EveryPay (Reference: ab12, Timestamp: 2026-01-01T10:00:00Z)"
	)
	for _, c := range []struct {
		status string
		notes  []string
		want   string
	}{
		{"pending", []string{"Stock hold of 60 minutes applied to: <br>- One cent (#10) &times; 1999"}, "pending, 0"},
		{"on-hold", []string{onHold, stock}, "pending, 0"},
		{"failed", []string{"Order status changed from On hold to Failed.", onHold, stock}, "failed, 0"},
		{"cancelled", []string{"Order status changed from Pending payment to Cancelled."}, "failed, 0"},
		{"failed", []string{"Order status changed from Processing to Failed.", released}, "failed, 1"},
		{"processing", []string{byPlugin, released, stock}, "paid, 1 stock: 1"},
		{"processing", []string{"Order status changed from On hold to Processing.", onHold, stock}, "paid, 1 stock: 1"},
		{"processing", []string{released, released, released, stock, stock}, "paid, 3 stock: 2"},
		{"completed", []string{"Order status changed from Processing to Completed.", released, stock}, "paid, 1 stock: 1"},
		{"completed", []string{"Order status changed from Pending payment to Completed."}, "paid, 1 stock: 0"},
		{"refunded", []string{"Order status changed from Processing to Refunded.", released, stock}, "paid, 1 stock: 1"},
		// These are the notes of WooCommerce 10.4 and later.
		{"processing", []string{byPlugin, stock, "Payment via Card payment (ab12)."}, "paid, 1 stock: 1"},
		{"processing", []string{stock, "Payment complete.", "Payment complete."}, "paid, 2 stock: 1"},
	} {
		w.fake.setOrder(c.status, c.notes...)
		state, err := w.Read(t.Context(), w.session)
		if err != nil {
			t.Fatal(err)
		}
		got := strings.TrimSpace(fmt.Sprintf("%s, %d %s", state.Status, *state.Fulfilments, state.DescribeEffects()))
		if got != c.want {
			t.Errorf("%s with %q reads as %q, want %q", c.status, c.notes, got, c.want)
		}
	}
}

func TestTheWooCommercePresetRefundsOnceItsHookIsUncommented(t *testing.T) {
	file := mustStarter(t, "woocommerce")
	if can, err := newWooTrial(t, file, nil).Capabilities(t.Context()); err != nil || can.Can(shop.ActionRefund) {
		t.Fatalf("a gateway without refunds would be asked for one: %+v, %v", can, err)
	}
	file = regexp.MustCompile(`(?m)^  # (refund:|  )`).ReplaceAllString(file, "  $1")
	w := newWooTrial(t, file, nil)
	if _, err := w.buy(t); err != nil {
		t.Fatal(err)
	}
	for _, cents := range []int64{150, 1005} {
		exchange, err := w.Act(t.Context(), w.session, shop.ActionRefund, shop.Values{"amount": cents})
		if err != nil || httpclient.Status(exchange) != http.StatusCreated {
			t.Fatalf("got %s, %v", httpclient.Answer(exchange), err)
		}
	}
	if state, err := w.Read(t.Context(), w.session); err != nil || *state.Refunded != 1155 {
		t.Errorf("got %+v, %v; want 1155 refunded", state, err)
	}
}

func TestTheWooCommercePresetSaysWhichVariableIsWrong(t *testing.T) {
	for name, want := range map[string]string{
		"WOO_PASSWORD": "The password is incorrect",
		"WOO_PRODUCT":  "did not put WOO_PRODUCT in the cart",
		"WOO_GATEWAY":  "`Invalid payment method.`",
		"WOO_CHECKOUT": "404",
	} {
		started, err := newWooTrial(t, mustStarter(t, "woocommerce"), map[string]string{name: "wrong"}).buy(t)
		if got := cmp.Or(started.Refusal, fmt.Sprint(err)); !strings.Contains(got, want) {
			t.Errorf("a wrong %s gives %q, want %q", name, got, want)
		}
	}
}
