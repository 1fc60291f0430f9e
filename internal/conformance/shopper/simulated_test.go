package shopper

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"paysandbox/internal/conformance/httpclient"
)

const formPage = `<main data-page="details"><form method="post" action="pay">
	<input type="hidden" name="token" value="a&amp;b"> <input name="phone" required data-example="555 1">
	<input name="name" value="Mari"> <input name="locked" value="1" disabled>
	<input type="checkbox" name="terms" required> <input type="checkbox" name="news">
	<input type="radio" name="plan" value="m" required> <input type="radio" name="plan" value="y">
	<select name="period"><option>12<option selected value="24">two years</select>
	<button data-step="cancel" name="do" value="cancel">Cancel</button> <button data-step="next" name="do" value="go">Pay</button>
</form></main>`

func TestSimulatedShopperFillsInFormsAndStopsAtTheShop(t *testing.T) {
	posted := make(chan string, 1)
	pages := http.NewServeMux()
	pages.HandleFunc("GET /checkout/start", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, formPage) })
	pages.HandleFunc("POST /checkout/pay", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		posted <- string(body)
		http.Redirect(w, r, "http://shop.test/back?ok=1", http.StatusSeeOther)
	})
	sandbox := httptest.NewServer(pages)
	defer sandbox.Close()

	client := httpclient.NewClient(httpclient.Guard{Hosts: []string{"localhost"}}, time.Minute, false)
	s := Simulated{Client: client, Site: Site{Sandbox: sandbox.URL}}
	stop, err := s.Walk(t.Context(), Visit{URL: sandbox.URL + "/checkout/start", Route: func(Page) Move {
		return Move{Step: StepNext, Fields: map[string]string{"name": "Jüri"}}
	}})
	if err != nil || stop.Page.Name != "details" || stop.Return == nil || stop.Return.URL != "http://shop.test/back?ok=1" {
		t.Fatalf("stopped at %+v, %v", stop, err)
	}
	if got, want := <-posted, "token=a%26b&phone=555+1&terms=on&plan=m&period=24&name=J%C3%BCri&do=go"; got != want {
		t.Errorf("posted %s, want %s", got, want)
	}
}
