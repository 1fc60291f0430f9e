//go:build unix

package browser

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"
	"testing"
	"time"

	"paysandbox/internal/demo"
)

const scriptShopPassword = "õige-hobune-aku"

const scriptShopPage = `<!doctype html><html lang=et><meta charset=utf-8><link rel=icon href="data:,">
<meta name=csrf-token content=%q><link rel=stylesheet href=/app.css>
<script>window.pood = {"allkiri": %q, "statistika": %q}</script>
<main><input id=eesnimi><input id=perenimi><input id=epost><input id=tanav><input id=parool type=password>
<button id=osta>Osta</button><button id=sisene>Sisene</button><p id=teade></p></main><script src=/app.js></script>`

const scriptShopScript = `
const value = id => document.getElementById(id).value
const api = (method, path, body, headers) => fetch(path, {method, body: body && JSON.stringify(body), headers: {
	"Content-Type": "application/json", "X-CSRF-Token": document.querySelector("meta[name=csrf-token]").content,
	"X-XSRF-TOKEN": decodeURIComponent(document.cookie.match(/XSRF-TOKEN=([^;]+)/)[1]), ...headers}}).then(r => r.json())
const track = event => Promise.all([pood.statistika, "/api/events"].map(url => fetch(url, {method: "POST", mode: "no-cors", body: JSON.stringify({event})})))
osta.onclick = async () => {
	const goods = await api("GET", "/api/products")
	const cart = await api("POST", "/api/carts", {allkiri: pood.allkiri})
	await api("POST", "/api/carts/" + cart.id + "/items", {productId: goods[0].id, quantity: 1, price: goods[0].price})
	await track("added")
	await api("GET", "/api/carts/" + cart.id)
	const buyer = {eesnimi: value("eesnimi"), perenimi: value("perenimi"), epost: value("epost"), address: {street: value("tanav")}}
	const order = await api("POST", "/api/orders", {cartId: cart.id, buyer}, {"Idempotency-Key": crypto.randomUUID()})
	const payment = await api("POST", "/api/orders/" + order.order.number + "/payments", {method: "lacent"})
	await track("paying")
	localStorage.order = order.order.number
	location = payment.next.url
}
sisene.onclick = async () => {
	const login = await api("POST", "/api/login", {kasutaja: "juhataja", parool: value("parool")})
	teade.textContent = (await api("GET", "/api/staff/orders/" + localStorage.order, null, {Authorization: "Bearer " + login.accessToken})).olek
}`

// scriptShop is a checkout in Estonian that a script drives through a JSON API. It has a
// token in a meta tag, a cookie and a script, and it believes the price that it is sent.
// The demo shop behind it takes the payments.
type scriptShop struct {
	http.ServeMux
	behind, analytics string
	bearer            string

	mu     sync.Mutex
	carts  []int64 // the cents in each
	orders []scriptOrder
	keys   map[string]bool
}

type scriptOrder struct {
	cents int64
	id    string // in the demo shop
}

// call is what the script sends, in all of its requests.
type call struct {
	Allkiri, Parool string
	CartID          int
	Price           float64
	Buyer           struct{ Epost string }
}

const firstCart, firstOrder = 700, 1040

func startScriptShop(t *testing.T, behind *demo.Shop, analytics string) string {
	s := &scriptShop{behind: behind.URL(), analytics: analytics, bearer: rand.Text(), keys: map[string]bool{}}
	s.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		session := rand.Text()
		http.SetCookie(w, &http.Cookie{Name: "session", Value: session, HttpOnly: true})
		http.SetCookie(w, &http.Cookie{Name: "XSRF-TOKEN", Value: session[:20] + "x1%3D"})
		fmt.Fprintf(w, scriptShopPage, "m2"+session[3:], "s3"+session[6:], analytics)
	})
	for path, asset := range map[string][2]string{"/app.js": {"text/javascript", scriptShopScript}, "/app.css": {"text/css", ""}} {
		s.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", asset[0])
			fmt.Fprint(w, asset[1])
		})
	}
	s.HandleFunc("POST /api/events", func(http.ResponseWriter, *http.Request) {})
	s.routeCheckout()
	s.routeStaff()
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	return server.URL
}

// route answers 403 for a wrong token, and if answer gives nil.
func (s *scriptShop) route(pattern string, answer func(r *http.Request, session string, sent call) any) {
	s.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		var sent call
		_ = json.NewDecoder(r.Body).Decode(&sent)
		var body any
		if cookie, err := r.Cookie("session"); err == nil {
			session := cookie.Value
			if r.Method == http.MethodGet || r.Header.Get("X-CSRF-Token") == "m2"+session[3:] && r.Header.Get("X-XSRF-TOKEN") == session[:20]+"x1=" {
				s.mu.Lock()
				body = answer(r, session, sent)
				s.mu.Unlock()
			}
		}
		w.Header().Set("Content-Type", "application/json")
		if body == nil {
			w.WriteHeader(http.StatusForbidden)
		}
		_ = json.NewEncoder(w).Encode(body)
	})
}

// index gives the place in a list of the id in a request's path, or -1.
func index(r *http.Request, first, length int) int {
	id, _ := strconv.Atoi(r.PathValue("id"))
	if id < first || id >= first+length {
		return -1
	}
	return id - first
}

func (s *scriptShop) routeCheckout() {
	s.route("GET /api/products", func(*http.Request, string, call) any { return []object{{"id": 1, "name": "Telefon", "price": 349}} })
	s.route("GET /api/carts/{id}", func(*http.Request, string, call) any { return object{"items": 1} })
	s.route("POST /api/carts", func(_ *http.Request, session string, sent call) any {
		if sent.Allkiri != "s3"+session[6:] {
			return nil
		}
		s.carts = append(s.carts, 0)
		return object{"id": firstCart + len(s.carts) - 1}
	})
	s.route("POST /api/carts/{id}/items", func(r *http.Request, _ string, sent call) any {
		cart := index(r, firstCart, len(s.carts))
		if cart < 0 {
			return nil
		}
		s.carts[cart] += int64(sent.Price * 100)
		return object{"items": 1}
	})
	s.route("POST /api/orders", func(r *http.Request, _ string, sent call) any {
		cart, key := sent.CartID-firstCart, r.Header.Get("Idempotency-Key")
		if cart < 0 || cart >= len(s.carts) || s.carts[cart] == 0 || len(key) != 36 || s.keys[key] || sent.Buyer.Epost == "" {
			return nil
		}
		cents := s.carts[cart]
		s.carts[cart], s.keys[key] = 0, true
		s.orders = append(s.orders, scriptOrder{cents: cents})
		return object{"order": object{"number": firstOrder + len(s.orders) - 1, "totalCents": cents}}
	})
	s.route("POST /api/orders/{id}/payments", func(r *http.Request, _ string, _ call) any {
		order := index(r, firstOrder, len(s.orders))
		if order < 0 {
			return nil
		}
		var started struct{ ID, RedirectURL string }
		s.askBehind(http.MethodPost, "/orders", &started, object{
			"provider": "lacent", "kind": "online", "reference": rand.Text(), "amount": s.orders[order].cents, "currency": "EUR",
			"customer": object{"firstName": "Mari", "lastName": "Maasikas", "email": "mari@example.com"},
		})
		s.orders[order].id = started.ID
		return object{"next": object{"url": started.RedirectURL}}
	})
}

func (s *scriptShop) routeStaff() {
	s.route("POST /api/login", func(_ *http.Request, _ string, sent call) any {
		if sent.Parool != scriptShopPassword {
			return nil
		}
		return object{"accessToken": s.bearer}
	})
	s.route("GET /api/staff/orders/{id}", func(r *http.Request, _ string, _ call) any {
		order := index(r, firstOrder, len(s.orders))
		if order < 0 || r.Header.Get("Authorization") != "Bearer "+s.bearer {
			return nil
		}
		var state struct {
			Status      string
			Fulfilments int
		}
		s.askBehind(http.MethodGet, "/orders/"+s.orders[order].id, &state, nil)
		return object{
			"aeg": time.Now(), "tervitus": rand.Text(), "saadetised": make([]object, state.Fulfilments),
			"olek": map[string]string{"pending": "Ootab makset", "paid": "Makstud", "failed": "Tühistatud"}[state.Status],
		}
	})
}

// askBehind leaves out as it is if the demo shop fails, which the test then sees.
func (s *scriptShop) askBehind(method, path string, out, body any) {
	data, _ := json.Marshal(body)
	request, _ := http.NewRequest(method, s.behind+path, bytes.NewReader(data))
	request.Header.Set("Content-Type", "application/json")
	if answer, err := http.DefaultClient.Do(request); err == nil {
		defer answer.Body.Close()
		_ = json.NewDecoder(answer.Body).Decode(out)
	}
}
