package shop

import (
	"errors"
	"net/http"

	"github.com/gorilla/mux"

	"paysandbox/internal/demo/shop/inbank"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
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
	route(http.MethodGet, "/order/{order}/{action:refund|void|close-sale}", s.askFirst)
	const actions = "refund|reconcile|retry|capture|void|resolve-refund|resolve-sale|close-sale"
	route(http.MethodPost, "/order/{order}/{action:"+actions+"}", s.orderAction)
	if s.uses(lacent.Name) {
		route(http.MethodGet, "/till", s.page("till", "Till", func() any { return products() }))
		route(http.MethodPost, "/till", s.till)
	}
	if s.uses(linkpay.Name) {
		route(http.MethodGet, "/membership", s.membershipPage)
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
		Product  product
		Customer orders.Customer
		Monthly  int64
		Months   int
	}{Product: p, Customer: s.customerFor(r), Months: inbank.Months}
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
	return s.submit(w, r, orders.Order{Provider: field(r, "provider"), Product: p.ID, Item: p.Name, Amount: p.Price})
}

func (s *Shop) till(w http.ResponseWriter, r *http.Request) error {
	p, err := findProduct(r.PostFormValue("product"))
	if err != nil {
		return err
	}
	return s.submit(w, r, orders.Order{
		Provider: lacent.Name, Kind: orders.Barcode, Product: p.ID, Item: p.Name, Amount: p.Price,
		Barcode: field(r, "barcode"),
	})
}

func (s *Shop) join(w http.ResponseWriter, r *http.Request) error {
	return s.submit(w, r, orders.Order{Provider: linkpay.Name, Kind: orders.Subscription})
}

// submit places the order, once, and sends the shopper on. LinkPay never sends anyone
// back, so its link is offered on the order's page, as on an invoice.
func (s *Shop) submit(w http.ResponseWriter, r *http.Request, draft orders.Order) error {
	draft.Language = language(r)
	draft.Item = s.pages.Translate(draft.Language, draft.Item) // the provider's pages show it
	draft.Customer = orders.Customer{
		FirstName: field(r, "firstName"), LastName: field(r, "lastName"), Email: field(r, "email"),
		IdentityCode: field(r, "identityCode"), Mobile: field(r, "mobile"),
	}
	o, err := s.once(r, func(forms []string) (orders.Order, error) {
		draft.Forms = forms
		return s.sell(w, r, draft)
	})
	if o.ID == "" {
		return err
	}
	if err := s.orders.Saved(); err != nil {
		return err
	}
	s.setCookie(w, orderCookie, o.ID) // the browser may have dropped the answer to the first copy
	if o.PayURL == "" || o.Provider == linkpay.Name || o.Status != orders.Pending {
		showOrder(w, r, o.ID)
	} else {
		redirect(w, o.PayURL)
	}
	return nil
}

// customerFor fills in a form: as on the order in ?again, which is being paid
// another way, or else with an example.
func (s *Shop) customerFor(r *http.Request) orders.Customer {
	if earlier, ok := s.orders.Get(field(r, "again")); ok {
		return earlier.Customer
	}
	return orders.Customer{
		FirstName: "Mari", LastName: "Maasikas", Email: "mari@example.com",
		IdentityCode: "49001010000", Mobile: "+3725550000",
	}
}

func (s *Shop) membershipPage(w http.ResponseWriter, r *http.Request) error {
	s.render(w, r, http.StatusOK, "membership", membershipName, struct {
		Product  product
		Customer orders.Customer
	}{product{Name: membershipName, Price: membershipPrice}, s.customerFor(r)})
	return nil
}
