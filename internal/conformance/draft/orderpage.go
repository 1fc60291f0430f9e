package draft

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

const (
	maxOrderPages = 12
	// An id whose origin is in doubt is tried in this many ways.
	maxGuesses = 3
	// A word of this length, in lower case, is more likely an id than a route.
	longID = 16
	staff  = "staff"
)

var (
	// A link that does something is not opened again, and neither is the return from the provider.
	notForReading = regexp.MustCompile(`(?i)log_?-?(in|out|off)|sign_?-?(in|out)|delete|remove|trash|cancel|refund|resend|mark_|shaSign|hmac|payment_reference`)
	notAnID       = regexp.MustCompile(`(?i)(^| )(paged?|page_id|per_page|limit|offset|ver|v|_|t|ts|tab|step|api|wc|wp)$`)
	version       = regexp.MustCompile(`^v\d+$`)
	cartName      = regexp.MustCompile(`(?i)cart|basket|item|line|customer|user`)
)

// orderPage is a page that may show an order's status.
type orderPage struct {
	step shop.Step
	// id names the placeholder that tells it which order to show, if it has one.
	id string
}

// freshSpots gives the values in the checkout's answers that were different for a second order, the latest first.
func (d *drafter) freshSpots(second *trial) []found {
	const most = 200
	var fresh []found
	for _, st := range slices.Backward(d.start.steps) {
		same := map[field]bool{}
		for _, s := range readAnswer(second.pages[st]).spots {
			same[field{s.name, s.value}] = true
		}
		for _, s := range st.live.spots {
			if same[field{s.name, s.value}] || strings.ContainsAny(s.value, " /@") || guardName.MatchString(s.name) || len(fresh) == most {
				continue
			}
			source, ok := s.source(st.live.Page)
			if other := second.pages[st].Find(source); ok && other != "" && other != s.value {
				fresh = append(fresh, found{st, source, s})
			}
		}
	}
	return fresh
}

// orderPages gives the recorded pages that may be an order's, each aimed at the order of a hook.
func (d *drafter) orderPages(ctx context.Context, fresh []found, second *trial) []orderPage {
	shoppers, staffs := slices.Concat(d.visit.checkout, d.visit.afterwards), []request(nil)
	for i, r := range slices.Backward(shoppers) {
		if !isLogin(r) {
			continue
		}
		d.writeLogin(ctx, shoppers[:i+1])
		staffs = shoppers[max(i, len(d.visit.checkout)):]
		if i >= len(d.visit.checkout) {
			shoppers = shoppers[:i]
		}
		break
	}
	var pages []orderPage
	add := func(requests []request, as string, wantsID bool) {
		for _, r := range slices.Backward(requests) {
			for _, page := range d.aim(r, as, fresh, second) {
				isNew := !slices.ContainsFunc(pages, func(p orderPage) bool { return p.step.Path == page.step.Path && p.step.As == as })
				if isNew && (page.id != "") == wantsID {
					pages = append(pages, page)
				}
			}
		}
	}
	if d.login != nil {
		add(staffs, staff, true)
	}
	add(shoppers, "", true)
	// A page such as "my last order" goes by the shopper's cookies.
	add(shoppers[min(len(d.visit.checkout), len(shoppers)):], "", false)
	return pages[:min(len(pages), maxOrderPages)]
}

// writeLogin writes the session for the last of the requests, which sends a password.
func (d *drafter) writeLogin(ctx context.Context, requests []request) {
	steps := requests[len(requests)-1:]
	for _, r := range slices.Backward(requests[:len(requests)-1]) {
		if page := r.last(); page.Method == http.MethodGet && page.IsPage {
			steps = []request{{Entry: page, chain: r.chain[len(r.chain)-1:]}, steps[0]}
			break
		}
	}
	session := &shop.Session{Jar: httpclient.NewJar()}
	login := d.newScript("STAFF", session)
	if err := login.replay(ctx, steps); err != nil || len(login.refusals) > 0 {
		d.suggests("read", "The recorded login does not work again, so no page behind it was read: %s.", cmp.Or(strings.Join(login.refusals, ", and "), "the shop gave no answer"))
		return
	}
	d.login = login
}

// aim gives a step for each way in which a recorded page's URL may be made for another order.
func (d *drafter) aim(r request, as string, fresh []found, second *trial) []orderPage {
	if last := r.last(); last.Method != http.MethodGet || last.Status >= http.StatusBadRequest || last.AnswerHeader.Get("Location") != "" {
		return nil
	}
	targets := []request{{Entry: r.last()}}
	if len(r.chain) > 1 && r.Method == http.MethodGet && r.URL.RawQuery == "" {
		targets = append(targets, r) // as for /orders/last
	}
	var pages []orderPage
	for _, target := range targets {
		if notForReading.MatchString(target.URL.RequestURI()) {
			continue
		}
		for guess := range maxGuesses {
			page := orderPage{step: shop.Step{Method: http.MethodGet, As: as, Follow: true, Header: d.headersFor(target, as)}}
			usable := true
			page.step.Path = link(target.URL, func(f field) string {
				guesses := d.origins(f, fresh, second)
				switch {
				case len(guesses) == 0:
					usable = usable && !isToken(f.name, f.value) && !d.start.isSecret(f.value) && !isPassword(f)
					return d.standIns.Replace(inert(f.value))
				case page.id != "":
					return guesses[0]()
				}
				placeholder := guesses[min(guess, len(guesses)-1)]()
				page.id = strings.Trim(placeholder, "{}")
				return placeholder
			})
			if usable {
				pages = append(pages, page)
			}
		}
	}
	return pages
}

// headersFor adds a bearer token that a browser has left out of its recording, as Chrome does.
func (d *drafter) headersFor(r request, as string) map[string]string {
	author := d.start
	if as == staff {
		author = d.login
	}
	headers := author.headers(r)
	if as != staff || r.IsPage || headers["Authorization"] != "" {
		return headers
	}
	last := author.steps[len(author.steps)-1]
	for _, s := range last.live.spots {
		source, ok := s.source(last.live.Page)
		if ok && source.JSON != "" && bearerName.MatchString(s.name) {
			headers["Authorization"] = "Bearer " + author.extract(found{last, source, s}, "token")
			break
		}
	}
	return headers
}

var bearerName = regexp.MustCompile(`(?i)^(access|auth|bearer|api)?_?token$|^jwt$`)

// origins gives the placeholders that a part of an order page's URL may be, the
// likeliest first. Calling one has the start hook extract it.
func (d *drafter) origins(f field, fresh []found, second *trial) []func() string {
	if f.value == "" || notAnID.MatchString(f.name) && !isToken(f.name, f.value) || version.MatchString(f.value) {
		return nil
	}
	likeAnID := hasDigit(f.value) || f.value != strings.ToLower(f.value) || len(f.value) >= longID && !strings.ContainsAny(f.value, "._-/")
	score := func(from found) int {
		recorded := from.step.recorded.Find(from.source)
		if recorded != f.value && (recorded != "" || !likeAnID || !sameShape(f.value, from.spot.value)) {
			return 0
		}
		name := from.spot.name
		byName := 2*likeness(f.name, name) + points(2, orderName.MatchString(name)) - points(4, cartName.MatchString(name))
		// A whole value is a plainer source than a part of a sentence.
		isPart := !from.spot.shown && !from.spot.inLink && from.source.Regex != ""
		return 10 + points(4, recorded == f.value) + byName - points(5, isPart)
	}
	ranked := slices.DeleteFunc(slices.Clone(fresh), func(from found) bool { return score(from) == 0 })
	slices.SortStableFunc(ranked, func(a, b found) int { return cmp.Compare(score(b), score(a)) })
	var guesses []func() string
	tried := map[string]bool{}
	for _, from := range ranked {
		if !tried[from.spot.value] && len(guesses) < maxGuesses-1 {
			tried[from.spot.value] = true
			guesses = append(guesses, func() string { return d.start.extract(from, nameFor(f, false)) })
		}
	}
	// A checkout that goes straight to the provider may show the order's number nowhere.
	if reference := second.Session.Values.Text(shop.PaymentReference); likeAnID && reference != "" && sameShape(f.value, reference) {
		guesses = append(guesses, func() string { return "{{" + shop.PaymentReference + "}}" })
	}
	return guesses
}

// open loads an order's page. It reports false if that does not work.
func (d *drafter) open(ctx context.Context, page orderPage, t *trial) (shop.Page, bool) {
	session := &shop.Session{Jar: t.Jar, Values: maps.Clone(t.Session.Values)}
	if page.step.As == staff {
		session.Jar = d.login.jar
		maps.Copy(session.Values, d.login.walk.Values())
		page.step.As = ""
	}
	loaded, err := d.shop.Walk("draft", session).Step(ctx, page.step)
	return loaded, err == nil && httpclient.Acknowledged(loaded.Last())
}

// learnID chooses what reports call the order: if possible, the number by which its page is found.
func (d *drafter) learnID(fresh []found) {
	const longest = 24
	isShort := func(name string) bool {
		value := d.start.walk.Values().Text(name)
		return value != "" && len(value) <= longest
	}
	if d.read != nil && isShort(d.read.id) {
		d.renamed = d.read.id
		return
	}
	for _, from := range fresh {
		if orderName.MatchString(from.spot.name) && len(from.spot.value) <= longest {
			d.renamed = strings.Trim(d.start.extract(from, "order"), "{}")
			return
		}
	}
	if d.read != nil && d.read.id != shop.PaymentReference {
		d.renamed = d.read.id
	}
}
