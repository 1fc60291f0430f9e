package api

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/gateway"
	"paysandbox/simulators/linkpay/internal/settings"
)

// shopID is that of the one shop that every account has.
const shopID = 1

const iconsPath = "/assets/payment_methods/"

// methodsOf lists the card, and the banks if they are wanted.
func methodsOf(call *gateway.Call, withBanks bool) []object {
	method := func(source, name, icon string, country any) object {
		logo := call.PublicURL(iconsPath + icon + ".svg")
		return object{"source": source, "display_name": name, "country_code": country, "logo_url": logo}
	}
	methods := []object{method(settings.MethodCard, "Card", "card", nil)}
	if withBanks {
		for _, bank := range settings.Of(call.Account).Banks {
			methods = append(methods, method(bank.Source, bank.Name, "bank", bank.Country))
		}
	}
	return methods
}

// serveIcon draws a plain card or bank, in place of a provider's logo.
func serveIcon(w http.ResponseWriter, r *http.Request) {
	outlines := map[string]string{
		"card": "M4 5h40v22H4zM4 12h40M9 21h10",
		"bank": "M10 12l14-8 14 8zM14 15v10M24 15v10M34 15v10M9 28h30",
	}
	w.Header().Set("Content-Type", "image/svg+xml")
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="48" height="32" viewBox="0 0 48 32">`+
		`<path d="%s" fill="none" stroke="#1f6f43" stroke-width="2"/></svg>`, outlines[mux.Vars(r)["name"]])
}

// accountObject describes a processing account. The two routes have different names for one key.
func accountObject(name string, account *settings.ProcessingAccount, preAuthorisationKey string) object {
	return object{
		"account_name": name, "currency": account.Currency, "support_3ds": account.ThreeDSecure, "bav_required": false,
		"capture_delay_days": account.CaptureDelayDays, preAuthorisationKey: account.CaptureDelayDays > 0,
	}
}

func readProcessingAccount(call *gateway.Call) (gateway.Reply, error) {
	s, name := settings.Of(call.Account), call.Vars["account_name"]
	if s.ProcessingAccounts[name] == nil {
		return gateway.Reply{}, model.NotFound("there is no processing account %.100q: use %s",
			name, model.OneOf(settings.Names(s.ProcessingAccounts)))
	}
	methods := methodsOf(call, true)
	for _, method := range methods {
		method["card_acceptor_id"] = "0000001"
		method["terminal_id"] = "SANDBOX1"
	}
	answer := accountObject(name, s.ProcessingAccounts[name], "pre_auth")
	answer["api_username"] = s.APIUsername
	answer["payment_methods"] = methods
	return gateway.Reply{Status: http.StatusOK, JSON: answer}, nil
}

func shopObject(s *settings.Settings) object {
	// The shop's address is taken to be where its callbacks go.
	address, _ := url.Parse(cmp.Or(s.APINotificationURL, s.NotificationURL,
		"https://shop.example")) // it has been checked
	return object{"id": shopID, "url": address.Scheme + "://" + address.Host, "descriptor": s.ShopName, "mcc": "5999"}
}

func listShops(call *gateway.Call) (gateway.Reply, error) {
	s := settings.Of(call.Account)
	return gateway.Reply{
		Status: http.StatusOK, JSON: object{"api_username": s.APIUsername, "shops": []object{shopObject(s)}},
	}, nil
}

func readShop(call *gateway.Call) (gateway.Reply, error) {
	if id := call.Vars["id"]; id != strconv.Itoa(shopID) {
		return gateway.Reply{}, model.NotFound("there is no shop %.100q: an account's one shop has the id %d", id, shopID)
	}
	s := settings.Of(call.Account)
	var accounts []object
	for _, name := range settings.Names(s.ProcessingAccounts) {
		accounts = append(accounts, accountObject(name, s.ProcessingAccounts[name], "pre_authorisation"))
	}
	answer := shopObject(s)
	answer["api_username"] = s.APIUsername
	answer["processing_accounts"] = accounts
	return gateway.Reply{Status: http.StatusOK, JSON: answer}, nil
}
