package lacent

import (
	"cmp"
	"embed"
	"html/template"
	"path"
	"slices"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
)

//go:embed portal
var portalFiles embed.FS

// backOffice plays Lacent's own staff. The guide describes no portal.
type backOffice struct {
	*portal.Portal
	engine  *engine.Engine
	buttons func(*payment) portal.Buttons
}

func mountPortal(kit *ui.Kit) {
	o := &backOffice{engine: kit.Engine}
	o.Portal = portal.New(kit, portal.Config{
		Provider: name, Name: "Lacent", Title: "back office", Files: portalFiles,
		Funcs: template.FuncMap{"refunded": refunded, "open": openAmount, "endsAs": lastState},
		Tabs: []ui.Link{
			{Title: "Payment requests"},
			{Title: "Refunds", Path: "refunds"},
			{Title: "Service", Path: "service", Badge: o.healthBadge},
		},
	})
	o.buttons = portal.ServeButtons(o.Portal, "requests", actions())
	o.Get("", o.listRequests)
	o.Get("requests/{id}", o.showRequest)
	o.Get("refunds", o.listRefunds)
	o.Post("refunds/next", o.decideNextRefund)
	o.Get("service", o.showService)
	o.Post("service/health", func(r *ui.Request) (ui.Result, error) {
		err := o.Configure(r, healthForm())
		return ui.Done("The health check now answers %s.", r.Value("health")), err
	})
	o.Post("service", func(r *ui.Request) (ui.Result, error) {
		return ui.Done("The settings are saved."), o.Configure(r, serviceForm())
	})
}

func (o *backOffice) listRequests(r *ui.Request) (ui.View, error) {
	list, err := portal.List[paymentData](o.Portal, r, requestMachine().States())
	return ui.View{Page: "requests", Data: list}, err
}

func (o *backOffice) showRequest(r *ui.Request) (ui.View, error) {
	p, err := portal.Load[paymentData](o.Portal, r)
	if err != nil {
		return ui.View{}, err
	}
	var buttons portal.Buttons
	if isPending(p) { // until then, the request is in the customer's hands
		buttons = o.buttons(p)
	}
	next, err := o.nextRefund(r, p.ID)
	return ui.View{
		Page: "request", Title: cmp.Or(p.Reference, p.ID), Payment: p.ID,
		Back: ui.Link{Title: "Payment requests", Path: o.Path()},
		Data: object{"Request": p, "Buttons": buttons, "Next": next},
	}, err
}

// nextRefund is what the template "next-refund" shows, for one request or for all.
func (o *backOffice) nextRefund(r *ui.Request, id string) (object, error) {
	rejected, err := o.IsOn(r, portal.Decline{Target: targetRefund, Payment: id})
	if err != nil {
		return nil, err
	}
	everywhere, err := o.IsOn(r, portal.Decline{Target: targetRefund})
	return object{"Request": id, "Rejected": rejected, "Everywhere": everywhere}, err
}

func (o *backOffice) decideNextRefund(r *ui.Request) (ui.Result, error) {
	reject := r.Value("reject") == "true"
	err := o.Turn(r, portal.Decline{Target: targetRefund, Payment: r.Value("request")}, reject)
	if reject {
		return ui.Done("The next refund will be rejected."), err
	}
	return ui.Done("The rejection is undone."), err
}

type listedRefund struct {
	refund
	Of *payment
}

func (o *backOffice) listRefunds(r *ui.Request) (ui.View, error) {
	var listed []listedRefund
	var next string
	err := o.engine.View(r.Account.Name, func(tx *engine.Tx) error {
		found := tx.Aliases(name, refundIndex(tx), r.Value("cursor"), portal.PageSize+1)
		if len(found) > portal.PageSize {
			found = found[:portal.PageSize]
			next = found[len(found)-1].Rest
		}
		for _, entry := range found {
			p, err := load(tx, entry.Payment)
			if err != nil {
				return err
			}
			i := slices.IndexFunc(p.Data.Refunds, func(r refund) bool { return r.ID == path.Base(entry.Rest) })
			listed = append(listed, listedRefund{p.Data.Refunds[i], p})
		}
		return nil
	})
	if err != nil {
		return ui.View{}, err
	}
	page := object{"Refunds": listed, "Pager": o.Pager(r, "refunds", next)}
	page["Next"], err = o.nextRefund(r, "")
	return ui.View{Page: "refunds", Data: page}, err
}

func healthForm() portal.Form { return portal.Form{{Name: "health", Label: "Health"}} }

func serviceForm() portal.Form {
	return portal.Form{
		{
			Name: "notificationUrl", Label: "Notification URL", Placeholder: "https://shop.example/lacent/notification",
			Hint: "Where decisions are sent. Without one, the shop is not told.",
		},
		{
			Name: "pendingTime", Label: "Pending time", Kind: portal.Duration, Required: true,
			Hint: "How long a request waits for your decision, such as 60s, 10m or 2d. It applies to new ones.",
		},
	}
}

func (o *backOffice) showService(r *ui.Request) (ui.View, error) {
	s := settingsOf(r.Account)
	page := object{
		"Health": s.Health, "Form": o.MarkConfigured(r, serviceForm().Filled(s)),
		"Switch": o.MarkConfigured(r, healthForm().Filled(s)),
	}
	return ui.View{Page: "service", Data: page}, nil
}

func (o *backOffice) healthBadge(account string) string {
	if a, err := o.engine.Account(account); err == nil && settingsOf(a).Health == unhealthy {
		return unhealthy
	}
	return ""
}
