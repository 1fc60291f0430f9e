package inbank

import (
	"encoding/json"
	"maps"
	"net/http"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/jsontree"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/openapi"
)

func createSession(call *gateway.Call) (gateway.Work, error) {
	body, config := bodyOf(call), settingsOf(call.Account)
	s := readSessionRequest(body)
	validUntil := readValidUntil(body.get("valid_until"))
	priceSession(s, body, config)
	if err := call.Valid(); err != nil {
		return nil, err
	}
	return func(tx *engine.Tx) (gateway.Reply, error) {
		// The shop wrote valid_until by the real clock, so it counts from the real time.
		lifetime := time.Duration(config.SessionLifetime)
		if !validUntil.IsZero() {
			lifetime = validUntil.Sub(tx.RealNow)
		}
		s.ID, s.Data.ValidUntil = tx.IDs.UUID(), tx.Now.Add(lifetime)
		if err := engine.Open(tx, s); err != nil {
			return gateway.Reply{}, err
		}
		call.About(tx, &s.Payment)
		if lifetime > 0 {
			tx.Schedule(&s.Payment, jobExpiry, s.Data.ValidUntil)
		} else {
			call.Warn("%s is in the past, so the session is born expired", body.get("valid_until").name())
			if err := expire(tx, s); err != nil {
				return gateway.Reply{}, err
			}
		}

		v := s.Data.Version
		pages := call.PublicURL(checkout.CheckoutPath(name, s.ID))
		created := object{"uuid": s.ID, "status": s.State, v.key("redirect_url"): pages}
		if v == v2 {
			created["pos_session_uuid"] = s.ID // the guide's name for it, which no known client reads
		}
		return gateway.Reply{Status: http.StatusCreated, JSON: created}, nil
	}, nil
}

func readSessionRequest(body field) *session {
	customer, contact, urls := body.get("customer_data"), body.get("customer_contact_data"), body.get("partner_urls")
	s := &session{Data: sessionData{
		Version: body.version, ProductCode: body.get("product_code").text(), Locale: body.get("locale").text(),
		Stage: stageOffer,
		URLs: partnerURLs{
			Return:   readURL(urls.get("return_url")),
			Cancel:   readURL(urls.get("cancel_url")),
			Callback: readURL(urls.get("callback_url")),
		},
		Applicant: applicant{
			IdentityCode: customer.get("identity_code").text(),
			FirstName:    customer.get("first_name").text(), LastName: customer.get("last_name").text(),
			Email: contact.get("email").text(), Mobile: contact.get("mobile").text(),
		},
	}}
	s.Payment.Payment = model.Payment{
		Provider: name, State: statePending,
		Reference: body.get("purchase").get("purchase_reference").text(), Currency: body.get("currency").text(),
	}
	echo := object{}
	for _, key := range []string{
		"purchase", "rental_application_data", "customer_data", "customer_contact_data", "user_ip", "salesperson_reference",
	} {
		if f := body.get(key); f.present() {
			echo[body.version.key(key)] = f.value
		}
	}
	text, _ := jsontree.Append(make([]byte, 0, 1024), echo) // parsed JSON always encodes
	s.Data.Echo = string(text)
	return s
}

func readURL(f field) string {
	if err := message.CheckURL(f.text()); err != nil && f.present() {
		f.fail(openapi.RuleValue, "%v", err)
	}
	return f.text()
}

func readValidUntil(f field) time.Time {
	if !f.present() {
		return time.Time{}
	}
	// The second layout is PHP's DATE_ISO8601.
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05-0700"} {
		if t, err := time.Parse(layout, f.text()); err == nil && !t.IsZero() {
			return t
		}
	}
	f.fail(openapi.RuleValue, "must be a date and time with an offset, such as 2030-02-17T11:10:00+02:00")
	return time.Time{}
}

func readSession(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	s, err := load(tx, call.Vars["session"])
	if err != nil {
		return gateway.Reply{}, notFound("", "this shop has no such session: %v", err)
	}
	call.About(tx, &s.Payment)
	v, d := versionOf(call), &s.Data
	view := v.spell(object{
		"uuid": s.ID, "product_code": d.ProductCode, "status": s.State, "locale": d.Locale,
		"total_amount": v.amount(money.Cents(s.Amount)), "currency": s.Currency,
		"created_at": timestamp(s.CreatedAt), "valid_until": timestamp(d.ValidUntil),
		"show_expiration_counter": false, "shop_public_name": settingsOf(tx.Account).ShopName,
		"credit_application_uuid": orNull(d.ApplicationUUID), "credit_contract_uuid": orNull(d.contractUUID()),
		"customer_uuid": orNull(d.CustomerUUID),
		"partner_urls": object{
			"return_url": orNull(d.URLs.Return), "cancel_url": orNull(d.URLs.Cancel), "callback_url": orNull(d.URLs.Callback),
		},
	}).(object)
	var echo object
	decoder := json.NewDecoder(strings.NewReader(d.Echo))
	decoder.UseNumber() // so that numbers come back as they were sent
	if err := decoder.Decode(&echo); err != nil {
		return gateway.Reply{}, err
	}
	if v != d.Version {
		echo = v.spell(echo).(object)
	}
	maps.Copy(view, echo)
	return ok(view)
}
