package dashboard

import (
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/requestlog"
	"paysandbox/internal/sim/ui"
)

type loggedRequest struct {
	model.Request
	Message *message
}

func (d *dashboard) listRequests(rejected bool) func(*ui.Request) (ui.View, error) {
	tabs := []ui.Link{{Title: "Rejected", Path: "requests"}, {Title: "All requests", Path: "requests/all"}}
	view := ui.View{Page: "requests", Tabs: tabs, Title: "All requests"}
	view.Lead = "The latest calls to the providers' routes, newest first."
	path := tabs[1].Path
	if rejected {
		view.Title, path = "Rejected requests", tabs[0].Path
		view.Lead = "What the sandbox refused, and why. Calls that name no known account are here too."
	}
	return func(r *ui.Request) (ui.View, error) {
		query := requestlog.Query{Account: r.Account.Name, Rejected: rejected, Limit: pageSize}
		entries, total := d.gateway.Log.Latest(query)
		var shown []loggedRequest
		for _, e := range entries {
			id := strconv.FormatUint(e.Seq, 10)
			message := d.message(r, e.Provider, e.Exchange, e.Cause == model.CauseAuth, path, id)
			shown = append(shown, loggedRequest{e, message})
		}
		filled := view // a copy, since requests run concurrently
		filled.Data = map[string]any{
			"Requests": shown, "Total": total, "Rejected": rejected, "Started": d.started, "Account": r.Account.Name,
		}
		return filled, nil
	}
}
