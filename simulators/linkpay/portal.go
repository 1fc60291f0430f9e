package linkpay

import (
	"embed"
	"html/template"
	"io/fs"
	"net/url"
	"strings"

	"paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
)

//go:embed internal/portal/portal
var portalFiles embed.FS

// merchantPortal is the control API's objects and actions, as pages.
type merchantPortal struct {
	*portal.Portal
	sim *provider
}

func (p *provider) mountPortal() {
	pages, _ := fs.Sub(portalFiles, "internal/portal") // the path is valid
	m := merchantPortal{sim: p, Portal: portal.New(p.ui, portal.Config{
		Provider: name, Name: "LinkPay", Title: "merchant portal", Files: pages,
		Funcs: template.FuncMap{
			"attribute": func(o order, field string) string { return o.value(field) },
			"spaced":    strings.NewReplacer("_", " ").Replace,
			"cycle":     describeCycle,
		},
		Tabs: []ui.Link{
			{Title: "Payments"}, {Title: "Links", Path: keyLinks}, {Title: "Templates", Path: "templates"}, {Title: "Terms", Path: "terms"},
			{Title: "Plans", Path: "plans"}, {Title: "Subscriptions", Path: "subscriptions"}, {Title: "Customers", Path: "customers"},
			{Title: "Outbox", Path: "outbox"}, {Title: "Settings", Path: "settings"},
		},
	})}
	m.mountPayments()
	m.mountSubscriptions()
	m.mountEditors()
	m.Get("links", m.listLinks)
	m.Get("links/{token}", m.showLink)
	m.Get("outbox", m.showOutbox)
	m.Get("settings", showSettings)
	m.Post("settings", func(r *ui.Request) (ui.Result, error) {
		return ui.Done("The settings are saved."), m.Configure(r, settingsForm())
	})
}

// listed is a page of one of the control API's lists.
type listed struct {
	Items any
	Pager portal.Pager
}

// list asks the control API's handler for the page at path. The filter is a
// name and a value, or nothing.
func (m merchantPortal) list(r *ui.Request, path string, handle controlHandler, key string, filter ...string) (listed, error) {
	asked := r.Clone(r.Context())
	query := url.Values{}
	if query.Set("cursor", r.Value("cursor")); filter != nil {
		query.Set(filter[0], filter[1])
	}
	asked.URL.RawQuery = query.Encode()
	answer, err := handle(asked, r.Account)
	if err != nil {
		return listed{}, err
	}
	next, _ := answer.(object)["next"].(string)
	return listed{answer.(object)[key], m.Pager(r, path, next)}, nil
}

func (m merchantPortal) showOutbox(r *ui.Request) (ui.View, error) {
	mail, err := m.list(r, "outbox", m.sim.listMail, "messages")
	return ui.View{Page: "outbox", Data: object{"Mail": mail, "Server": settingsOf(r.Account).SMTP.Address}}, err
}

func settingsForm() portal.Form {
	return portal.Form{
		{Name: "shopName", Label: "Shop name", Hint: "Shown on payment pages and receipts."},
		{Name: "notificationUrl", Label: "LinkPay notification URL", Placeholder: "https://shop.example/linkpay", Hint: "Gets a callback after every attempt, successful or not."},
		{Name: "subscriptionUrl", Label: "Subscription notification URL", Placeholder: "https://shop.example/subscriptions", Hint: "Gets lifecycle events, and the outcome of every charge."},
		{Name: "callbackStyle", Label: "Callback style", Kind: portal.Select, Options: []portal.Option{
			{Value: styleSHA1, Label: "Form POST, signed with HMAC-SHA1"},
			{Value: styleSHA256, Label: "Form POST, signed with HMAC-SHA256"},
			{Value: styleReference, Label: "Unsigned GET with the payment reference"},
		}},
	}
}

func showSettings(r *ui.Request) (ui.View, error) {
	s := settingsOf(r.Account)
	return ui.View{Page: "settings", Data: object{"Settings": s, "Form": settingsForm().Filled(s)}}, nil
}
