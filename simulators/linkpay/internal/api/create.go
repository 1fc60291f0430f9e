package api

import (
	"cmp"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/ids"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// creator answers the routes that make a payment.
type creator struct{ processor *payment.Processor }

// paymentRequest is the body of oneoff, cit and mit.
type paymentRequest struct {
	AccountName    string          `json:"account_name"`
	Amount         settings.Scalar `json:"amount"`
	OrderReference string          `json:"order_reference"`
	CustomerURL    string          `json:"customer_url"`
	CustomerIP     string          `json:"customer_ip"`
	Email          string          `json:"email"`
	Locale         string          `json:"locale"`
	Description    string          `json:"payment_description"`
	RequestToken   bool            `json:"request_token"`
	Agreement      string          `json:"token_agreement"`
	Token          string          `json:"token"`
	Mobile         bool            `json:"mobile_payment"`
}

const assumeAgreement = "the rules for a token_agreement"

// open reads a request, and enters its payment.
func open(call *gateway.Call, tx *engine.Tx, route string) (a *payment.Attempt, body paymentRequest, err error) {
	if err := call.Decode(&body); err != nil {
		return nil, body, err
	}
	amount, err := readAmount(call, body.Amount, 0)
	if err != nil {
		return nil, body, err
	}
	order, err := orderOf(call, body, route)
	if err != nil {
		return nil, body, err
	}
	if err := payment.CheckReference(tx, &order); err != nil {
		return nil, body, err
	}
	a, err = payment.Open(tx, payment.Data{Order: order}, body.OrderReference, amount)
	if err != nil {
		return nil, body, err
	}
	call.About(tx, &a.Payment)
	if amount == 0 && !order.RequestToken {
		call.WarnAssumption("what an amount of 0 does without request_token",
			"an amount of 0 only stores a card, and this request does not ask for that")
	}
	payment.AwaitPayer(tx, a)
	return a, body, nil
}

func orderOf(call *gateway.Call, body paymentRequest, route string) (payment.Order, error) {
	s := settings.Of(call.Account)
	order := payment.Order{
		Route: route, Title: body.Description, Language: cmp.Or(body.Locale, "en"), CustomerIP: body.CustomerIP,
		RequestToken: body.RequestToken && route == payment.RouteOneOff, Agreement: body.Agreement,
		Attributes: []payment.Attribute{
			{Name: settings.FieldReference, Label: "Order reference", Value: body.OrderReference},
			{Name: settings.FieldEmail, Label: "E-mail", Value: body.Email},
		},
	}
	if s.ProcessingAccounts[body.AccountName] == nil {
		return order, refuseKey(call, "account_name", "is %.100q: use %s",
			body.AccountName, model.OneOf(settings.Names(s.ProcessingAccounts)))
	}
	order.UseAccount(s, body.AccountName)
	if route != payment.RouteMIT {
		if err := settings.CheckCustomerURL(body.CustomerURL); err != nil {
			return order, refuseKey(call, "customer_url", "%v", err)
		}
		warnAboutHost(call, body.CustomerURL)
		order.CustomerURL = body.CustomerURL
	}
	warnAboutReference(call, body.OrderReference)
	return order, nil
}

func (creator) oneOff(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	a, body, err := open(call, tx, payment.RouteOneOff)
	if err != nil {
		return gateway.Reply{}, err
	}
	if body.RequestToken && body.Agreement == "" {
		call.WarnAssumption(assumeAgreement, "request_token needs a token_agreement, unscheduled or recurring")
	}
	answer := statusObject(call, a)
	methods := methodsOf(call, payment.CanUseBank(a))
	for _, method := range methods {
		method["payment_link"] = call.PublicURL(a.Data.Path()) + "?" + payment.ParamMethod + "=" + method["source"].(string)
	}
	answer["payment_methods"] = methods
	if body.Mobile {
		answer["mobile_access_token"] = tx.IDs.Text(32, ids.Hex)
	}
	return gateway.Reply{Status: http.StatusCreated, JSON: answer}, nil
}

// withStoredCard answers cit or mit. Version 3 charges the card at once, and version 4 waits for a call to charge.
func (c creator) withStoredCard(route string) func(*gateway.Call, *engine.Tx) (gateway.Reply, error) {
	return func(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
		a, body, err := open(call, tx, route)
		if err != nil {
			return gateway.Reply{}, err
		}
		if route == payment.RouteCIT && body.Agreement != "unscheduled" {
			call.WarnAssumption(assumeAgreement,
				"the manual of version 3 allows only the token_agreement unscheduled for cit")
		}
		if !isV4(call) {
			return c.chargeCard(call, tx, a, "token", body.Token)
		}
		if body.Token != "" {
			call.WarnAssumption("that version 4 ignores a token in cit and mit",
				"token was ignored: in version 4, send it to /payments/charge next")
		}
		return gateway.Reply{Status: http.StatusCreated, JSON: statusObject(call, a)}, nil
	}
}

func (c creator) charge(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	a, body, err := loadNamed(call, tx)
	if err != nil {
		return gateway.Reply{}, err
	}
	if !a.Data.Order.ByAPI() || a.State != payment.StateInitial {
		return gateway.Reply{}, model.Conflict(
			"only a payment that the API made and that is still initial can be charged, and this one is %s", a.State)
	}
	return c.chargeCard(call, tx, a, "token_details.token", body.TokenDetails.Token)
}

// chargeCard pays with a stored card. The key is where the request has the token.
func (c creator) chargeCard(call *gateway.Call, tx *engine.Tx, a *payment.Attempt, key, token string) (gateway.Reply, error) {
	first, found := payment.StoredBy(tx, token)
	if !found {
		return gateway.Reply{}, refuseKey(call, key,
			"belongs to no stored card: use the cc_details.token of a payment that was made with request_token")
	}
	agreed, asked := first.Data.Order.Agreement, a.Data.Order.Agreement
	if agreed != "" && agreed != asked {
		call.WarnAssumption(assumeAgreement, "the card was stored with the token_agreement %q, not %q", agreed, asked)
	}
	if err := c.processor.EnterCard(tx, a, first.Data.Card); err != nil {
		return gateway.Reply{}, err
	}
	return gateway.Reply{Status: http.StatusCreated, JSON: statusObject(call, a)}, nil
}
