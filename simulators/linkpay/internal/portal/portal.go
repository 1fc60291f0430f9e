// Package portal is the merchant portal: the control API's objects and actions, as pages.
package portal

import (
	"embed"
	"html/template"
	"strings"

	kit "paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
	"paysandbox/simulators/linkpay/internal/control"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

//go:embed portal
var files embed.FS

type object = map[string]any

type pages struct {
	*kit.Portal
	api *control.API
}

// Mount serves the portal beside the dashboard.
func Mount(api *control.API) {
	tabs := []ui.Link{{Title: "Payments"}}
	for _, path := range []string{"links", "templates", "terms", "plans", "subscriptions", "customers", "outbox", "settings"} {
		tabs = append(tabs, ui.Link{Title: ui.Words(path), Path: path})
	}
	p := pages{api: api, Portal: kit.New(api.UI, kit.Config{
		Provider: settings.Provider, Name: "LinkPay", Title: "merchant portal", Files: files, Tabs: tabs,
		Funcs: template.FuncMap{
			"attribute": payment.Order.Value,
			"spaced":    strings.NewReplacer("_", " ").Replace,
			"cycle":     describeCycle,
		},
	})}
	p.mountPayments()
	p.mountSubscriptions()
	p.mountEditors()
	p.Get("links", p.listLinks)
	p.Get("links/{token}", p.showLink)
	p.Get("plans/_preview", p.showPreview)
	p.Get("outbox", p.showOutbox)
	p.Get("settings", p.showSettings)
	p.Post("settings", func(r *ui.Request) (ui.Result, error) {
		return ui.Done("The settings are saved."), p.Configure(r, settingsForm())
	})
}

// listing is a page of one of the control API's lists.
type listing struct {
	Items []any
	Pager kit.Pager
}

// list reads the page of a list that the request asks for. The path is where the list is shown.
func (p pages) list(r *ui.Request, path string, list control.List) (listing, error) {
	items, next, err := p.api.Page(r.Account.Name, list, r.Value("cursor"), kit.PageSize)
	return listing{items, p.Pager(r, path, next)}, err
}

func (p pages) showOutbox(r *ui.Request) (ui.View, error) {
	mail, err := p.list(r, "outbox", control.Letters)
	return ui.View{Page: "outbox", Data: object{"Mail": mail, "Server": settings.Of(r.Account).SMTP.Address}}, err
}

func settingsForm() kit.Form {
	return kit.Form{
		{Name: "shopName", Label: "Shop name", Hint: "Shown on payment pages and receipts."},
		{Name: "notificationUrl", Label: "LinkPay notification URL", Placeholder: "https://shop.example/linkpay",
			Hint: "Gets a callback after every attempt, successful or not."},
		{Name: "apiNotificationUrl", Label: "API notification URL", Placeholder: "the LinkPay notification URL",
			Hint: "Gets the unsigned callbacks of payments that were made by API."},
		{Name: "subscriptionUrl", Label: "Subscription notification URL",
			Placeholder: "https://shop.example/subscriptions",
			Hint:        "Gets lifecycle events, and the outcome of every charge."},
		{Name: "callbackStyle", Label: "Callback style", Kind: kit.Select, Options: []kit.Option{
			{Value: settings.StyleSHA1, Label: "Form POST, signed with HMAC-SHA1"},
			{Value: settings.StyleSHA256, Label: "Form POST, signed with HMAC-SHA256"},
			{Value: settings.StyleReference, Label: "Unsigned GET with the payment reference"},
		}},
	}
}

func (p pages) showSettings(r *ui.Request) (ui.View, error) {
	s := settings.Of(r.Account)
	return ui.View{Page: "settings", Data: object{"Settings": s, "Form": p.MarkConfigured(r, settingsForm().Filled(s))}}, nil
}
