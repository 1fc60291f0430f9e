package dashboard

import (
	"encoding/json"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/delivery"
	"paysandbox/internal/sim/ui"
)

// onPayment serves a form about the payment in the path, if that is this account's.
func (d *dashboard) onPayment(submit func(r *ui.Request, id string) (ui.Result, error)) func(*ui.Request) (ui.Result, error) {
	return func(r *ui.Request) (ui.Result, error) {
		p, err := d.payment(r)
		if err != nil {
			return ui.Result{}, err
		}
		return submit(r, p.ID)
	}
}

func (d *dashboard) act(r *ui.Request, id string) (ui.Result, error) {
	var params json.RawMessage
	if text := r.Value("parameters"); text != "" {
		if err := json.Unmarshal([]byte(text), &params); err != nil {
			return ui.Result{}, model.Invalid("the parameters are not JSON: %v", err)
		}
	}
	p, err := d.engine.Act(id, r.Value("do"), params)
	return ui.Done("%s: done. The %s is %s.", ui.Words(r.Value("do")), p.Kind, p.State), err
}

func (d *dashboard) resend(r *ui.Request, id string) (ui.Result, error) {
	callback, _ := strconv.ParseUint(r.Var("callback"), 10, 64) // the route takes only digits
	exchange, err := d.engine.Resend(r.Context(), id, callback, r.Value("copy") == "exact")
	if err != nil {
		return ui.Result{}, err
	}
	return sent(exchange, "Sent again: %s."), nil
}

// sent says how a message went. answered is the wording for one that the shop has answered.
func sent(x model.Exchange, answered string) ui.Result {
	if x.Response == nil {
		return ui.Done("No answer came from the shop: %s.", delivery.Outcome(x))
	}
	return ui.Done(answered, delivery.Outcome(x))
}

func (d *dashboard) discard(_ *ui.Request, id string) (ui.Result, error) {
	return ui.Done("The waiting callbacks were discarded."), d.engine.DiscardCallbacks(id)
}

func (d *dashboard) forge(r *ui.Request, id string) (_ ui.Result, err error) {
	spec := model.MessageSpec{State: r.Value("state"), Signature: r.Value("signature"), Send: true}
	var faults ui.FieldErrors
	if text := r.Value("age"); text != "" {
		spec.Age, err = model.ParseDuration(text)
		if err != nil {
			faults = append(faults, &ui.FieldError{Field: "age", Err: model.Invalid("the age %v", err)})
		}
	}
	if text := r.Value("fields"); text != "" && json.Unmarshal([]byte(text), &spec.Fields) != nil {
		notObject := model.Invalid(`the changed fields must be a JSON object, such as {"amount": "1.00"}`)
		faults = append(faults, &ui.FieldError{Field: "fields", Err: notObject})
	}
	if faults != nil {
		return ui.Result{}, faults
	}
	built, err := d.engine.BuildMessage(r.Context(), id, spec)
	if err != nil {
		return ui.Result{}, err
	}
	return sent(built.Exchange, "Sent: %s. Now check what the shop did with the order."), nil
}
