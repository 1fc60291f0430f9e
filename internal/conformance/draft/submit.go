package draft

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

// submission gives the step that submits a form of the last page, if that is what the
// request did. Such a step is short, since the form brings its tokens and ids along.
func (s *script) submission(r request) (shop.Step, bool) {
	if len(s.steps) == 0 || r.Method != http.MethodPost || !r.IsPage || r.Body != "" {
		return shop.Step{}, false
	}
	page := s.steps[len(s.steps)-1].live
	var best shop.Step
	var bestForm *goquery.Selection
	var bestSent url.Values
	bestScore := -1
	for _, form := range page.Document().Find("form").EachIter() {
		control := pressed(form, r.Form)
		message, err := httpclient.Press(page.Document(), page.URL(), control, nil)
		target, _ := url.Parse(message.URL) // Press has just written it
		if err != nil || message.Method != r.Method || !sameRoute(target, r.URL) {
			continue
		}
		sent, _ := url.ParseQuery(string(message.Body))
		score := points(1, target.Path == r.URL.Path)
		for name := range r.Form {
			score += points(1, sent.Has(name)) + points(1, sent.Get(name) == r.Form.Get(name))
		}
		if selector := selectorOf(page.Document(), control); score > bestScore && selector != "" {
			best, bestForm, bestSent, bestScore = shop.Step{Submit: selector, Follow: true}, form, sent, score
		}
	}
	if bestForm == nil {
		return best, false
	}
	defer s.body(r)()
	best.Form = s.form(typed(bestForm, bestSent, r.Form))
	return best, true
}

// pressed gives the form's button that the recording names, or else the form itself.
func pressed(form *goquery.Selection, recorded url.Values) *goquery.Selection {
	buttons := form.Find("button:not([type=button], [type=reset]), input[type=submit]")
	for _, button := range buttons.EachIter() {
		name, named := button.Attr("name")
		if named && recorded.Has(name) && recorded.Get(name) == button.AttrOr("value", "") {
			return button
		}
	}
	// The form would be sent with its first button, and that one was not pressed.
	if unnamed := buttons.Not("[name]"); buttons.First().Is("[name]") && unnamed.Length() > 0 {
		return unnamed.First()
	}
	return form
}

func selectorOf(page *goquery.Document, control *goquery.Selection) string {
	candidates := selectors(control)
	if value := control.AttrOr("value", ""); isSafe(value) && !hasDigit(value) {
		candidates = append([]string{goquery.NodeName(control) + `[value="` + value + `"]`}, candidates...)
	}
	for _, selector := range candidates {
		if page.Find(selector).First().IsSelection(control) {
			return selector
		}
	}
	return ""
}

// sameRoute reports whether two URLs differ only in their ids.
func sameRoute(a, b *url.URL) bool {
	as, bs := strings.Split(a.Path, "/"), strings.Split(b.Path, "/")
	if len(as) != len(bs) || strings.Join(sortedKeys(a.Query()), "&") != strings.Join(sortedKeys(b.Query()), "&") {
		return false
	}
	for i := range as {
		if as[i] != bs[i] && (plainWord.MatchString(as[i]) && plainWord.MatchString(bs[i]) || !sameShape(as[i], bs[i])) {
			return false
		}
	}
	return true
}

// typed gives the recorded fields that the form would not send by itself, and
// those for which the harness has a value of its own.
func typed(form *goquery.Selection, sent, recorded url.Values) url.Values {
	fields := url.Values{}
	for name, values := range recorded {
		input := httpclient.WithAttr(form, "name", name)
		f := field{name, values[len(values)-1]}
		// A hidden field that is empty is one for a script to fill.
		ofTheShop := input.Is("[type=hidden]") && sent.Get(name) != "" && !goodsName.MatchString(name)
		unchanged := sent.Has(name) && sent.Get(name) == f.value && placeholderFor(f) == ""
		if !ofTheShop && !unchanged {
			fields[name] = values
		}
	}
	return fields
}
