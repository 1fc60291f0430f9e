package shop

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
)

var (
	plainAmount = regexp.MustCompile(`^\d{1,12}([.,]\d{1,2})?$`)
	priceName   = regexp.MustCompile(`(?i)price|total|cost|cents|prijs|totaal|bedrag|preis|betrag|prix|montant|hind|hinta|summa|cena|kaina`)
	// Some shops call a quantity an amount, so these names count only with decimals.
	vagueName = regexp.MustCompile(`(?i)amount|sum|fee|value`)
	// A lower quantity or another product rightly costs less.
	notAPrice = regexp.MustCompile(`(?i)(quantity|qty|count|items|weight|aantal|kogus|menge|sku|code|zip|number|(\b|_)id)s?\W*$|(?-i:Ids?)$`)
)

// Tamper lowers the prices that a shopper's browser would send to the shop.
type Tamper struct {
	// Total is what an honest order costs, in cents. A field that holds it is a price whatever its name.
	Total int64
	// Only, if set, is the Field of the one price to lower.
	Only string
	// Lowered is filled in by the hook.
	Lowered []Lowered
}

// Lowered is one price that was changed.
type Lowered struct{ Field, From, To string }

func (l Lowered) String() string { return fmt.Sprintf("%s from %s to %s", l.Field, l.From, l.To) }

// tampered lowers the prices in a step's request. Those that come from {{amount}}
// are the harness's own choice. They show themselves by changing along with it.
func (c *call) tampered(step Step, message model.Message) model.Message {
	f := c.filler()
	f.values = c.withoutAmount()
	other, err := step.message(c.shop.config.URL, f, c.pages[step.As])
	if err != nil {
		return message
	}
	independent := map[[2]string]bool{}
	rewriteFields(other, func(name, value string) string {
		independent[[2]string{name, value}] = true
		return value
	})
	t := c.session.Tamper
	return rewriteFields(message, func(name, value string) string {
		if !independent[[2]string{name, value}] || !t.isPrice(name, value) || t.Only != "" && t.Only != name {
			return value
		}
		less := lower(value)
		if less != value {
			t.Lowered = append(t.Lowered, Lowered{name, value, less})
		}
		return less
	})
}

// withoutAmount gives the hook's values, with zero for the amount and for all that is set from it.
func (c *call) withoutAmount() Values {
	zeroed := Values{"amount": int64(0)}
	for _, step := range c.shop.config.Start {
		for name, template := range step.Set {
			if slices.ContainsFunc(Placeholders(template), func(p Placeholder) bool { return zeroed[p.Name] != nil }) {
				zeroed[name] = int64(0)
			}
		}
	}
	values := maps.Clone(c.all)
	maps.Copy(values, zeroed)
	return values
}

func (t *Tamper) isPrice(name, value string) bool {
	if !plainAmount.MatchString(value) || notAPrice.MatchString(name) {
		return false
	}
	euros, _ := money.Parse(strings.Replace(value, ",", ".", 1)) // it is a plain amount
	isTotal := int64(euros) == t.Total || value == strconv.FormatInt(t.Total, 10)
	// In total.currency or prices[0].tier, only the last part says what the value is.
	last := name[strings.LastIndexAny(name, ".[")+1:]
	return isTotal || priceName.MatchString(last) || vagueName.MatchString(last) && strings.ContainsAny(value, ".,")
}

// lower takes a tenth off, and keeps the number's form. A provider could refuse a
// much smaller amount, and that would hide the fault.
func lower(amount string) string {
	point := strings.IndexAny(amount, ".,")
	units, _ := strconv.ParseInt(strings.NewReplacer(".", "", ",", "").Replace(amount), 10, 64) // it is a plain amount
	units -= units / 10
	if point < 0 {
		return strconv.FormatInt(units, 10)
	}
	decimals := len(amount) - point - 1
	digits := fmt.Sprintf("%0*d", decimals+1, units)
	return digits[:len(digits)-decimals] + amount[point:point+1] + digits[len(digits)-decimals:]
}

// rewriteFields passes each value of a request's query, form or JSON through change.
func rewriteFields(m model.Message, change func(name, value string) string) model.Message {
	if path, query, ok := strings.Cut(m.URL, "?"); ok {
		m.URL = path + "?" + rewriteForm(query, change)
	}
	var tree any
	decoder := json.NewDecoder(bytes.NewReader(m.Body))
	decoder.UseNumber()
	if strings.Contains(m.Header.Get("Content-Type"), "json") && decoder.Decode(&tree) == nil {
		m.Body, _ = json.Marshal(rewriteJSON("", tree, change)) // it was just read from JSON
	} else if len(m.Body) > 0 {
		m.Body = model.Body(rewriteForm(string(m.Body), change))
	}
	return m
}

func rewriteForm(form string, change func(name, value string) string) string {
	pairs := strings.Split(form, "&")
	for i, pair := range pairs {
		rawName, rawValue, _ := strings.Cut(pair, "=")
		// What does not decode is empty, and so no price.
		name, _ := url.QueryUnescape(rawName)
		value, _ := url.QueryUnescape(rawValue)
		if changed := change(name, value); changed != value {
			pairs[i] = rawName + "=" + url.QueryEscape(changed)
		}
	}
	return strings.Join(pairs, "&")
}

func rewriteJSON(path string, node any, change func(name, value string) string) any {
	switch node := node.(type) {
	case string:
		return change(path, node)
	case json.Number:
		return json.Number(change(path, node.String()))
	case []any:
		for i, item := range node {
			node[i] = rewriteJSON(fmt.Sprintf("%s[%d]", path, i), item, change)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(node)) {
			node[key] = rewriteJSON(strings.TrimPrefix(path+"."+key, "."), node[key], change)
		}
	}
	return node
}

// HasStandardStart reports whether orders are started by the standard hook.
func (s *Shop) HasStandardStart() bool {
	return len(s.config.Start) > 0 && s.config.Start[0].Where == ""
}

// PageLacks reports whether a hook ended because a page did not have what the next step needs.
func PageLacks(err error) bool {
	_, missing := errors.AsType[*missingError](err)
	return missing
}
