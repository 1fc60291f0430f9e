package stress

import (
	"cmp"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/PuerkitoBio/goquery"
)

const dashboard = "/_sandbox/ui/demo/"

// dashboardSamples are found by following links, so a new page or form needs no
// entry here. Its forms are sent with what they hold, which may not be enough.
func (b *bench) dashboardSamples() (samples []request) {
	defer b.renew()
	b.fill("~granted~ ~accepted~ ~attempt~ ~settled~ ~reserved~ ~subscription~ ~hold~ ~links~ ~plans~ ~terms~ ~templates~")
	var names []string
	for _, name := range slices.Sorted(maps.Keys(b.made)) {
		if len(b.made[name]) >= 10 { // a shorter id could match inside other text
			names = append(names, b.made[name], name)
		}
	}
	ids := strings.NewReplacer(names...)
	unnamed := regexp.MustCompile(`[0-9a-f]{64}`) // a payment with no placeholder, which the next reset removes
	seen, queue := map[string]bool{}, []string{dashboard}
	add := func(method string, target *url.URL, form url.Values) bool {
		path := ids.Replace(target.RequestURI())
		key := method + ids.Replace(target.Path) + strings.Join(slices.Sorted(maps.Keys(target.Query())), "&")
		if seen[key] || !strings.HasPrefix(path, dashboard) || target.Host != "" || unnamed.MatchString(path) {
			return false
		}
		seen[key] = true
		samples = append(samples, call(method, path, ids.Replace(form.Encode())))
		return true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		page, err := goquery.NewDocumentFromReader(strings.NewReader(b.send(call(get, queue[0], "")).body))
		at, _ := url.Parse(queue[0]) // it came from a parsed URL
		if err == nil {
			at, err = at.Parse(page.Find("base").AttrOr("href", ""))
		}
		if err != nil {
			b.t.Fatal(err)
		}
		for _, link := range page.Find("a[href]").EachIter() {
			if target, err := at.Parse(link.AttrOr("href", "")); err == nil && add(get, target, nil) {
				queue = append(queue, target.RequestURI())
			}
		}
		for _, form := range page.Find("form").EachIter() {
			if target, err := at.Parse(form.AttrOr("action", "")); err == nil && form.Is("[method=post]") {
				add(post, target, valuesOf(form))
			} else if err == nil {
				target.RawQuery = valuesOf(form).Encode()
				add(get, target, nil)
			}
		}
	}
	return samples
}

func valuesOf(form *goquery.Selection) url.Values {
	values := url.Values{}
	for _, field := range form.Find("[name]").EachIter() {
		if name := field.AttrOr("name", ""); !values.Has(name) {
			option := field.Find("option[selected]").AddSelection(field.Find("option")).First()
			values.Set(name, cmp.Or(field.AttrOr("value", ""), option.AttrOr("value", option.Text()), field.Filter("textarea").Text()))
		}
	}
	return values
}
