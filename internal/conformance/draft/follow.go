package draft

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

// found says which step's answer has a value, and where.
type found struct {
	step   *step
	source shop.Source
	spot   spot
}

// template gives what the file has in place of a recorded value. Every value of
// the recording passes through here, so this is what keeps secrets out of the file.
func (s *script) template(f field) string {
	name := lastPart(f.name)
	switch {
	case f.value == "":
		return ""
	case isPassword(f) || s.isPasswordInput(f.name):
		return s.variable(s.owner+"_PASSWORD", f.value)
	case s.inLogin && (emailValue.MatchString(f.value) || s.isSecret(f.value) && !isToken(name, f.value)):
		return s.variable(s.owner+"_USER", f.value)
	case placeholderFor(f) != "" && !s.inLogin:
		return placeholderFor(f)
	case privateName.MatchString(name) && hasDigit(f.value) && len(f.value) > 2, madeUp(f) != "" && s.keepAddress:
		return s.variable("SHOP_"+name, f.value)
	case madeUp(f) != "" && !s.inLogin:
		return madeUp(f)
	}
	if nested, ok := s.nested(f); ok {
		return nested
	}
	if placeholder := s.follow(f); placeholder != "" {
		return placeholder
	}
	switch {
	case uuidValue.FindString(f.value) == f.value && ownIDName.MatchString(f.name):
		return "{{uuid}}" // No answer has it, so a script drew it.
	case isToken(f.name, f.value) || s.isSecret(f.value):
		return s.variable(s.owner+"_"+name, f.value)
	}
	return s.standIns.Replace(inert(f.value))
}

// isSecret lets a short secret count only as a whole value, since "admin" is part of many.
func (s *script) isSecret(value string) bool {
	const long = 8
	return slices.ContainsFunc(s.visit.secrets, func(secret string) bool {
		return value == secret && (s.inLogin || !plainWord.MatchString(secret)) || len(secret) >= long && strings.Contains(value, secret)
	})
}

func (s *script) isPasswordInput(name string) bool {
	return name != "" && slices.ContainsFunc(s.steps, func(earlier *step) bool {
		return httpclient.WithAttr(earlier.live.Document().Selection, "name", name).Is("[type=password]")
	})
}

var nestedForm = regexp.MustCompile(`^[\w%.\[\]-]+=[^&\s]*(&[\w%.\[\]-]+=[^&\s]*)+$`)

// nested templates each part of a value that is itself a form or a link into the shop.
func (s *script) nested(f field) (string, bool) {
	if nestedForm.MatchString(f.value) {
		return strings.TrimPrefix(link(&url.URL{RawQuery: f.value}, s.template), "?"), true
	}
	path := strings.TrimPrefix(f.value, s.visit.Shop)
	u, err := url.Parse(path)
	if err != nil || u.Host != "" || !strings.HasPrefix(path, "/") || !isLink(path) || tokenName.MatchString(f.name) || s.isSecret(f.value) {
		return "", false
	}
	if path != f.value {
		return s.ShopURL + link(u, s.template), true
	}
	return link(u, s.template), true
}

// follow gives a placeholder if the value comes from an earlier answer, and has that step extract it.
func (s *script) follow(f field) string {
	secret := isToken(f.name, f.value) || s.isSecret(f.value)
	f.name = nameInPath(f.name)
	// A short value, such as 1, is the same thing only under a like name.
	fits := func(name string) bool {
		return secret || likeness(name, f.name) > 0 || len(f.value) >= 8 && hasDigit(f.value)
	}
	if earlier, ok := s.followed[f.value]; ok && fits(earlier.name) {
		return earlier.value
	}
	from, ok := s.byValue(f.value, fits, func(st *step) *answer { return st.recorded })
	if !ok {
		from, ok = s.byValue(f.value, fits, func(st *step) *answer { return st.live })
	}
	if !ok && (secret || idName.MatchString(f.name) && hasDigit(f.value)) {
		from, ok = s.byName(f, secret)
	}
	// What is the same for every shopper is written as it is, unless it is a token, which may expire.
	if !ok || !secret && from.step.live.Find(from.source) == f.value {
		return ""
	}
	placeholder := s.extract(from, nameFor(f, secret))
	s.followed[f.value] = field{f.name, placeholder}
	return placeholder
}

// nameInPath gives "cart id" for cart.id, and else the last part.
func nameInPath(path string) string {
	name := lastPart(path)
	return strings.TrimSpace(qualified(lastPart(strings.TrimRight(strings.TrimSuffix(strings.TrimRight(path, "]"), name), ".[")), name))
}

// byValue finds the latest answer that holds the value in a place which the live answer has too.
func (s *script) byValue(value string, fits func(name string) bool, answerOf func(*step) *answer) (found, bool) {
	for _, st := range slices.Backward(s.steps) {
		for _, candidate := range answerOf(st).spots {
			if candidate.value != value || !fits(candidate.name) {
				continue
			}
			for _, source := range candidate.sources() {
				if answerOf(st).Find(source) == value && st.live.Find(source) != "" {
					return found{st, source, candidate}, true
				}
			}
		}
	}
	return found{}, false
}

// byName is for a value whose answer the recording lacks. It finds one in the live
// answers that has a like name and the same form.
func (s *script) byName(f field, secret bool) (best found, ok bool) {
	bestScore := 2
	for _, st := range slices.Backward(s.steps) {
		for _, candidate := range st.live.spots {
			bothGuards := secret && guardName.MatchString(f.name) && guardName.MatchString(candidate.name)
			shaped := sameShape(f.value, candidate.value)
			score := 2*likeness(f.name, candidate.name) + points(2, bothGuards) + points(1, shaped) + points(1, len(f.value) == len(candidate.value))
			if score <= bestScore || !shaped && !bothGuards || !secret && goodsName.MatchString(f.name) && st.Method == http.MethodGet {
				continue
			}
			// If the recording does have that place, its value was another one.
			if source, findable := candidate.source(st.live.Page); findable && st.recorded.Find(source) == "" {
				best, bestScore, ok = found{st, source, candidate}, score, true
			}
		}
	}
	return best, ok
}

// extract has a step give a value a name, unless it already does, and gives the placeholder.
func (s *script) extract(from found, name string) string {
	for known, source := range from.step.Extract {
		if fmt.Sprint(source) == fmt.Sprint(from.source) {
			return "{{" + known + "}}"
		}
	}
	name = s.freeName(name)
	from.step.extracts(name, from.source)
	s.walk.Values()[name] = from.step.live.Find(from.source)
	return "{{" + name + "}}"
}

func (st *step) extracts(name string, source shop.Source) {
	if st.Extract == nil {
		st.Extract = map[string]shop.Source{}
	}
	st.Extract[name] = source
}

// freeName avoids the names that are taken, and those that mean something to the harness.
func (d *drafter) freeName(wanted string) string {
	taken := func(name string) bool {
		_, builtIn := shop.Purchase{}.Values()[name]
		results := []string{"id", "redirectUrl", "error", "retry", "status", "fulfilments", "refunded", "access", shop.PaymentReference}
		return builtIn || d.names[name] || slices.Contains(results, name)
	}
	name := wanted
	for n := 2; taken(name); n++ {
		name = fmt.Sprint(wanted, n)
	}
	d.names[name] = true
	return name
}

// nameFor gives "cartId" for what follows /carts/ in a path.
func nameFor(f field, secret bool) string {
	name := cmp.Or(identifier(f.name), "value")
	if one, plural := strings.CutSuffix(name, "s"); plural && !tokenName.MatchString(name) && (!secret || idName.MatchString(name)) {
		return one + "Id"
	}
	return name
}

var asciiWord = regexp.MustCompile(`[A-Za-z]+`)

// identifier gives "csrfToken" for X-CSRF-Token.
func identifier(name string) string {
	const longest = 40
	id := ""
	for _, word := range asciiWord.FindAllString(strings.TrimPrefix(name, "X-"), -1) {
		if word == strings.ToUpper(word) {
			word = strings.ToLower(word)
		}
		first := unicode.ToUpper(rune(word[0]))
		if id == "" {
			first = unicode.ToLower(first)
		}
		id += string(first) + word[1:]
	}
	return id[:min(len(id), longest)]
}

// variable has the file read a value from the environment. The recorded one is kept in memory, to try the draft.
func (d *drafter) variable(wanted, value string) string {
	wanted = strings.ToUpper(strings.Join(asciiWord.FindAllString(wanted, -1), "_"))
	name := wanted
	for n := 2; d.variables[name] != "" && d.variables[name] != value; n++ {
		name = fmt.Sprint(wanted, "_", n)
	}
	d.variables[name] = value
	d.config.Variables["${"+name+"}"] = value
	return "${" + name + "}"
}
