package config

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"

	"paysandbox/internal/lib/money"
)

const (
	wooProduct = "10"
	wooOrder   = "/wc/v3/orders/11"
	wooLink    = "https://provider.test/lp/a/b?method_source=card"
	// wooFee is added to the cart, so that the total is not the amount that was asked for.
	wooFee = 250
)

// fakeWooCommerce has one order, and gives answers of the shape that WooCommerce 7.9 gives.
type fakeWooCommerce struct {
	mu      sync.Mutex
	total   money.Cents
	status  string
	notes   []string
	refunds []map[string]string
}

func (f *fakeWooCommerce) setOrder(status string, notes ...string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.status, f.notes = status, notes
}

func (f *fakeWooCommerce) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()
	query := r.URL.Query()
	switch {
	case r.URL.Path == "/wp-login.php":
		f.logIn(w, r)
	case r.URL.Path == "/wp-admin/admin-ajax.php" && query.Get("action") == "rest-nonce" && cookie(r, "logged_in") != "":
		fmt.Fprint(w, "6def29a1b7")
	case query.Has("rest_route"):
		f.rest(w, r)
	case query.Get("wc-ajax") == "add_to_cart":
		f.addToCart(w, r)
	case query.Get("wc-ajax") == "checkout":
		f.checkOut(w, r)
	case query.Get("pagename") == "checkout":
		http.Redirect(w, r, "/checkout/", http.StatusMovedPermanently)
	case r.URL.Path == "/checkout/" && cookie(r, "cart") != "":
		fmt.Fprint(w, `<form name="checkout"><input type="hidden" name="woocommerce-process-checkout-nonce" value="05085a1657">`)
	default:
		http.NotFound(w, r)
	}
}

func reply(w http.ResponseWriter, status int, body any) {
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body)
}

func (*fakeWooCommerce) logIn(w http.ResponseWriter, r *http.Request) {
	if r.PostFormValue("log") == "admin" && r.PostFormValue("pwd") == awkward {
		http.SetCookie(w, &http.Cookie{Name: "logged_in", Value: "admin", Path: "/"})
		http.Redirect(w, r, "/wp-admin/", http.StatusFound)
		return
	}
	if r.Method == http.MethodPost {
		fmt.Fprint(w, `<div id="login_error"><strong>Error:</strong> The password is incorrect.</div>`)
	}
	fmt.Fprint(w, `<form id="loginform" action="/wp-login.php" method="post"><input name="log"><input name="pwd"></form>`)
}

func (*fakeWooCommerce) addToCart(w http.ResponseWriter, r *http.Request) {
	if r.PostFormValue("product_id") != wooProduct {
		reply(w, http.StatusOK, map[string]any{"error": true, "product_url": false})
		return
	}
	http.SetCookie(w, &http.Cookie{Name: "cart", Value: r.PostFormValue("quantity"), Path: "/"})
	reply(w, http.StatusOK, map[string]any{"fragments": map[string]string{}, "cart_hash": "c0ffee"})
}

func (f *fakeWooCommerce) checkOut(w http.ResponseWriter, r *http.Request) {
	refusal := ""
	for _, field := range strings.Fields("first_name last_name email phone address_1 city postcode country") {
		if r.PostFormValue("billing_"+field) == "" {
			refusal = field + " is a required field."
		}
	}
	switch {
	case r.PostFormValue("woocommerce-process-checkout-nonce") != "05085a1657":
		refusal = "We were unable to process your order, please try again."
	case r.PostFormValue("payment_method") != "everypay_card":
		refusal = "Invalid payment method."
	case r.PostFormValue("everypay_card[method]") != "card":
		refusal = "Payment method not selected!"
	}
	if refusal != "" {
		list := "<ul class=\"woocommerce-error\" role=\"alert\">\n\t\t\t<li>\n\t\t\t" + refusal + "\t\t</li>\n\t</ul>\n"
		reply(w, http.StatusOK, map[string]any{"result": "failure", "messages": list})
		return
	}
	quantity, _ := strconv.Atoi(cookie(r, "cart"))
	f.total, f.status = money.Cents(quantity+wooFee), "pending"
	reply(w, http.StatusOK, map[string]any{"result": "success", "redirect": wooLink, "order_id": 11})
}

func (f *fakeWooCommerce) rest(w http.ResponseWriter, r *http.Request) {
	if cookie(r, "logged_in") == "" || r.Header.Get("X-WP-Nonce") != "6def29a1b7" {
		reply(w, http.StatusUnauthorized, map[string]string{"code": "woocommerce_rest_cannot_view"})
		return
	}
	switch r.Method + " " + r.URL.Query().Get("rest_route") {
	case "GET " + wooOrder:
		all := map[string]any{"status": f.status, "total": f.total.String(), "refunds": append([]map[string]string{}, f.refunds...)}
		asked := map[string]any{}
		for field := range strings.SplitSeq(r.URL.Query().Get("_fields"), ",") {
			asked[field] = all[field]
		}
		reply(w, http.StatusOK, asked)
	case "GET " + wooOrder + "/notes":
		notes := []map[string]string{}
		for _, note := range f.notes {
			notes = append(notes, map[string]string{"note": note})
		}
		reply(w, http.StatusOK, notes)
	case "POST " + wooOrder + "/refunds":
		f.refund(w, r)
	default:
		reply(w, http.StatusNotFound, map[string]string{"code": "rest_no_route"})
	}
}

func (f *fakeWooCommerce) refund(w http.ResponseWriter, r *http.Request) {
	var refund struct {
		Amount         string `json:"amount"`
		ThroughGateway bool   `json:"api_refund"`
	}
	if err := json.NewDecoder(r.Body).Decode(&refund); err != nil || !refund.ThroughGateway {
		reply(w, http.StatusBadRequest, map[string]string{"code": "rest_invalid_param"})
		return
	}
	f.refunds = append(f.refunds, map[string]string{"total": "-" + refund.Amount})
	reply(w, http.StatusCreated, map[string]string{"amount": refund.Amount})
}
