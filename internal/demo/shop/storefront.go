package shop

import (
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/inbank"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
	"paysandbox/internal/demo/shop/pages"
)

const listedOrders = 50

func (s *Shop) routeStorefront(r *mux.Router) {
	route := func(method, path string, serve func(http.ResponseWriter, *http.Request) error) {
		r.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
			if err := serve(w, r); err != nil {
				s.showProblem(w, r, statusOf(err, http.StatusBadGateway), err)
			}
		}).Methods(method)
	}
	route(http.MethodGet, "/", s.page("home", "Shop", func() any { return products() }))
	route(http.MethodGet, "/history", s.page("history", "Orders", func() any { return s.orders.Recent(listedOrders) }))
	route(http.MethodGet, "/checkout/{product}", s.checkoutPage)
	route(http.MethodPost, "/checkout/{product}", s.checkout)
	route(http.MethodGet, "/order/{order}", s.orderPage)
	route(http.MethodPost, "/order/{order}/{action:refund|reconcile|retry|capture|void}", s.orderAction)
	if s.uses(lacent.Name) {
		route(http.MethodGet, "/till", s.page("till", "Till", func() any { return products() }))
		route(http.MethodPost, "/till", s.till)
	}
	if s.uses(linkpay.Name) {
		club := product{Name: membershipName, Price: membershipPrice}
		route(http.MethodGet, "/membership", s.page("membership", membershipName, func() any { return club }))
		route(http.MethodPost, "/membership", s.join)
	}
	r.PathPrefix("/static/").Handler(pages.Static()).Methods(http.MethodGet)
	r.NotFoundHandler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.showProblem(w, r, http.StatusNotFound, errors.New("the shop has no such page"))
	})
}

func (s *Shop) page(name, title string, data func() any) func(http.ResponseWriter, *http.Request) error {
	return func(w http.ResponseWriter, r *http.Request) error {
		s.render(w, r, http.StatusOK, name, title, data())
		return nil
	}
}

func (s *Shop) checkoutPage(w http.ResponseWriter, r *http.Request) error {
	p, err := findProduct(mux.Vars(r)["product"])
	if err != nil {
		return err
	}
	data := struct {
		Product product
		Monthly int64
		Months  int
	}{Product: p, Months: inbank.Months}
	if s.uses(inbank.Name) {
		data.Monthly, err = s.wiring.Load().inbank.MonthlyPayment(r.Context(), p.Price)
		if err != nil { // the page is still useful without the monthly payment
			s.config.Logger.Warn("could not price a rental", "error", err)
		}
	}
	s.render(w, r, http.StatusOK, "checkout", "Checkout", data)
	return nil
}

func (s *Shop) checkout(w http.ResponseWriter, r *http.Request) error {
	p, err := findProduct(mux.Vars(r)["product"])
	if err != nil {
		return err
	}
	return s.submit(w, r, orders.Order{Provider: r.PostFormValue("provider"), Item: p.Name, Amount: p.Price})
}

func (s *Shop) till(w http.ResponseWriter, r *http.Request) error {
	p, err := findProduct(r.PostFormValue("product"))
	if err != nil {
		return err
	}
	return s.submit(w, r, orders.Order{
		Provider: lacent.Name, Kind: orders.Barcode, Item: p.Name, Amount: p.Price, Barcode: field(r, "barcode"),
	})
}

func (s *Shop) join(w http.ResponseWriter, r *http.Request) error {
	return s.submit(w, r, orders.Order{Provider: linkpay.Name, Kind: orders.Subscription})
}

// submit places the order and sends the shopper on. LinkPay never sends anyone
// back, so its link is offered on the order's page, as on an invoice.
func (s *Shop) submit(w http.ResponseWriter, r *http.Request, draft orders.Order) error {
	draft.Customer = orders.Customer{
		FirstName: field(r, "firstName"), LastName: field(r, "lastName"), Email: field(r, "email"),
		IdentityCode: field(r, "identityCode"), Mobile: field(r, "mobile"),
	}
	o, err := s.sell(w, r, draft)
	switch {
	case o.ID == "":
		return err
	case o.PayURL == "" || o.Provider == linkpay.Name:
		showOrder(w, r, o.ID)
	default:
		redirect(w, o.PayURL)
	}
	return nil
}

func (s *Shop) orderPage(w http.ResponseWriter, r *http.Request) error {
	o, err := s.orderIn(r)
	if err != nil {
		return err
	}
	s.render(w, r, http.StatusOK, "order", "Order "+o.Reference, struct {
		orders.Order
		Refundable int64
		Extra      int // parcels that nobody paid for
		Capturable bool
	}{o, s.refundable(o), len(o.Parcels) - len(o.Credited), s.capturable(o)})
	return nil
}

func (s *Shop) capturable(o orders.Order) bool {
	return o.Status == orders.Pending && o.Authorised && s.flow(o.Provider).Capture != nil
}

func (s *Shop) refundable(o orders.Order) int64 {
	if o.Status != orders.Paid || o.ChargedBack || s.flow(o.Provider).Refund == nil {
		return 0
	}
	return o.Amount - o.Refunded
}

func (s *Shop) orderAction(w http.ResponseWriter, r *http.Request) error {
	o, err := s.orderIn(r)
	if err != nil {
		return err
	}
	switch mux.Vars(r)["action"] {
	case "refund":
		cents, parseErr := money.Parse(strings.Replace(field(r, "amount"), ",", ".", 1))
		if parseErr != nil {
			return badRequest(parseErr)
		}
		err = s.refund(r.Context(), o, cents)
	case "reconcile":
		err = s.reconcile(r.Context(), o)
	case "capture", "void":
		err = s.captureOrVoid(r, o)
	case "retry":
		if o.Status != orders.Pending || o.Kind != orders.Online || o.PayURL != "" {
			return flow.Conflict("this order has no failed payment to try again")
		}
		err = s.flow(o.Provider).Start(r.Context(), o)
	}
	if err == nil {
		showOrder(w, r, o.ID)
	}
	return err
}

func (s *Shop) showProblem(w http.ResponseWriter, r *http.Request, status int, err error) {
	s.render(w, r, status, "problem", "That did not work", err.Error())
}

func (s *Shop) render(w http.ResponseWriter, r *http.Request, status int, name, title string, data any) {
	view := pages.View{
		Name: name, Title: title, Root: root(r), Data: data,
		Providers: s.config.Providers, Bugs: s.wiring.Load().planted,
	}
	if cookie, err := r.Cookie(orderCookie); err == nil {
		last, _ := s.orders.Get(cookie.Value)
		view.LastOrder = last.ID
	}
	if err := s.pages.Render(w, status, view); err != nil {
		s.config.Logger.Error("could not render a page", "page", name, "error", err)
	}
}

func showOrder(w http.ResponseWriter, r *http.Request, id string) {
	redirect(w, root(r)+"order/"+url.PathEscape(id))
}

// root returns the relative URL from the request's page to the shop's front page.
func root(r *http.Request) string {
	if depth := strings.Count(r.URL.Path, "/") - 1; depth > 0 {
		return strings.Repeat("../", depth)
	}
	return "./"
}

func field(r *http.Request, name string) string { return strings.TrimSpace(r.PostFormValue(name)) }
