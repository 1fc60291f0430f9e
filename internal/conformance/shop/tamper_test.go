package shop

import (
	"net/http"
	"testing"

	"paysandbox/internal/api/model"
)

func TestOnlyPricesAreLowered(t *testing.T) {
	tamper := Tamper{Total: 349_00}
	got := rewriteFields(model.Message{
		URL:    "http://shop.test/buy?hind=1%2C05&page=20",
		Header: http.Header{"Content-Type": {"application/json"}},
		Body:   model.Body(`{"due":34900,"items":[{"amount":20,"priceId":77,"unitPrice":17.45}],"total":"349.00","totalItems":20}`),
	}, func(name, value string) string {
		if tamper.isPrice(name, value) {
			return lower(value)
		}
		return value
	})
	const want = `{"due":31410,"items":[{"amount":20,"priceId":77,"unitPrice":15.71}],"total":"314.10","totalItems":20}`
	if got.URL != "http://shop.test/buy?hind=0%2C95&page=20" || string(got.Body) != want {
		t.Errorf("got %s %s", got.URL, got.Body)
	}
}
