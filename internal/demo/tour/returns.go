package tour

import (
	"net/http"
	"slices"
	"time"

	"paysandbox/internal/demo/shop/orders"
)

// An arrival is a shopper's return as the shop got it. No timeline has that, because
// the provider only sends the browser off.
type arrival struct {
	At    time.Time    // on the account's clock
	Order orders.Order // as the return left it
}

// serveReturn stops Lacent's shopper on the way, since Lacent sends the return and the
// callback at the same moment. The page's button posts to the same address, which goes on.
func (t *tour) serveReturn(w http.ResponseWriter, r *http.Request, run *run, provider string) {
	if provider == "lacent" && r.Method != http.MethodPost {
		w.Header().Set("Cache-Control", "no-store")
		http.ServeFileFS(w, r, files, "on-the-way.html")
		return
	}
	if provider == "lacent" {
		r = r.Clone(r.Context())
		r.Method = http.MethodGet
	}
	run.acting.Lock()
	defer run.acting.Unlock()
	clock, err := t.engine.Clock(run.account)
	run.shop.ServeHTTP(w, r)
	if err == nil && len(run.arrivals) < maxPayments {
		run.arrivals = append(run.arrivals, arrival{clock.Now, run.shop.Latest()})
	}
}

func (r *run) arrivalsFor(order string) []arrival {
	return slices.DeleteFunc(slices.Clone(r.arrivals), func(a arrival) bool { return a.Order.ID != order })
}
