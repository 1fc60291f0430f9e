package gateway

import (
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/openapi"
)

// LeftOut is a part of a provider's real service that the sandbox does not simulate.
type LeftOut struct {
	Path *regexp.Regexp
	Name string // such as "Google Pay"
}

// RefuseLeftOut says that a call is not the shop's mistake.
func RefuseLeftOut(name string) *Refusal {
	refusal := Refuse(http.StatusNotFound, model.CauseRoute, "",
		"this route belongs to %s, which the sandbox leaves out", name)
	refusal.Assumption = "which routes the sandbox leaves out"
	return refusal
}

// Unrouted answers a request that matched no route, in the error shape of the
// provider that it was meant for, with the nearest route as a hint. It reports
// false, and writes nothing, if the request resembles no provider's.
func (g *Gateway) Unrouted(w http.ResponseWriter, r *http.Request) bool {
	api, refusal := g.explainRoute(w, r)
	if api == nil {
		return false
	}
	call := g.newCall(api, nil, r)
	call.Account = api.Identify(r)
	_ = call.readBody(w) // only for the log; the route is what is wrong
	call.finish(w, call.refuse(refusal, nil))
	return true
}

func (g *Gateway) explainRoute(w http.ResponseWriter, r *http.Request) (*API, *Refusal) {
	for _, api := range g.apis {
		for _, part := range api.LeftOut {
			if part.Path.MatchString(r.URL.Path) {
				return api, RefuseLeftOut(part.Name)
			}
		}
	}
	api, op, cost := g.nearest(r)
	if api == nil || cost > 2*segmentCost && !strings.HasPrefix(r.URL.Path, api.Prefix) {
		return nil, nil
	}
	var allowed []string
	for _, other := range api.Spec.Operations {
		if distance(r.URL.Path, other.Path) == 0 {
			allowed = append(allowed, other.Method)
		}
	}
	// The path may fit only because its last word was taken for a parameter, such as an id.
	if len(allowed) > 0 && strings.HasSuffix(op.Path, "}") {
		for _, other := range api.Spec.Operations {
			if other.Method == r.Method && path.Base(other.Path) == path.Base(r.URL.Path) {
				op, allowed = other, nil
			}
		}
	}
	refusal := Refuse(http.StatusNotFound, model.CauseRoute, "",
		"there is no route %s %.200s; the nearest is %s %s", r.Method, r.URL.Path, op.Method, op.Path)
	if len(allowed) > 0 {
		refusal = Refuse(http.StatusMethodNotAllowed, model.CauseRoute, "",
			"%s takes %s, not %s", op.Path, strings.Join(allowed, " or "), r.Method)
		w.Header().Set("Allow", strings.Join(allowed, ", "))
	}
	refusal.Assumption = op.Assumption
	return api, refusal
}

func (g *Gateway) nearest(r *http.Request) (api *API, op *openapi.Operation, cost int) {
	for _, a := range g.apis {
		if api != nil && strings.HasPrefix(r.URL.Path, api.Prefix) {
			break
		}
		if strings.HasPrefix(r.URL.Path, a.Prefix) {
			api, op = nil, nil
		}
		for _, o := range a.Spec.Operations {
			if !strings.HasPrefix(r.URL.Path, a.Prefix) && !sharesWord(r.URL.Path, o.Path) {
				continue
			}
			c := distance(r.URL.Path, o.Path)
			if op == nil || c < cost || c == cost && o.Method == r.Method && op.Method != r.Method {
				api, op, cost = a, o, c
			}
		}
	}
	return api, op, cost
}

// sharesWord reports whether a path has the last fixed segment of a template.
func sharesWord(path, template string) bool {
	word := ""
	for segment := range strings.SplitSeq(template, "/") {
		if !strings.HasPrefix(segment, "{") {
			word = segment
		}
	}
	return strings.Contains(path+"/", "/"+word+"/")
}

// segmentCost is the distance of a segment that is missing, extra, or unlike.
const segmentCost = 4

// distance is the edit distance, in segments, from a path to a template.
func distance(path, template string) int {
	const mostSegments = 32
	have, want := strings.SplitN(path, "/", mostSegments), strings.Split(template, "/")
	sorted := func(segments []string) []string { return slices.Sorted(slices.Values(segments)) }
	if path != template && slices.Equal(sorted(have), sorted(want)) {
		return segmentCost / 2 // only their order is wrong
	}
	row := make([]int, len(want)+1)
	for j := range row {
		row[j] = j * segmentCost
	}
	for _, segment := range have {
		diagonal := row[0]
		row[0] += segmentCost
		for j, wanted := range want {
			replaced := diagonal + unlikeness(segment, wanted)
			diagonal = row[j+1]
			row[j+1] = min(replaced, row[j+1]+segmentCost, row[j]+segmentCost)
		}
	}
	return row[len(want)]
}

func unlikeness(segment, wanted string) int {
	loosely := func(s string) string {
		return strings.TrimSuffix(strings.ToLower(strings.ReplaceAll(s, "_", "-")), "s")
	}
	switch {
	case segment == wanted, strings.HasPrefix(wanted, "{") && segment != "":
		return 0
	case loosely(segment) == loosely(wanted):
		return 1
	}
	return segmentCost
}
