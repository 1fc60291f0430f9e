package config

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/conformance/shop"
)

// phrase is a Gherkin step of the team's own.
type phrase struct {
	Phrase string            `json:"phrase"`
	Act    []step            `json:"act"`
	Check  []step            `json:"check"`
	Expect map[string]string `json:"expect"`
}

var inBraces = regexp.MustCompile(`\{[^{}]+\}`)

func (c *compiler) phrases(phrases []phrase, order scope) {
	for i, p := range phrases {
		path := fmt.Sprintf("steps[%d]", i)
		compiled := shop.Phrase{Text: strings.TrimSpace(p.Phrase), Checks: len(p.Check) > 0, Expect: p.Expect}
		known := c.parameters(path+".phrase", compiled, order)
		switch {
		case len(p.Act) > 0 == compiled.Checks:
			c.fail(path, "needs just one of act and check, with a hook's steps under it")
		case compiled.Checks:
			c.templates(path+".expect", known, p.Expect)
			expected := slices.Sorted(maps.Keys(p.Expect))
			compiled.Hook = c.hook(path+".check", p.Check, known, append(expected, "error")...)
			c.needs(path+".check", expected...)
		case len(p.Expect) > 0:
			c.fail(path+".expect", "goes only with check")
		default:
			compiled.Hook = c.hook(path+".act", p.Act, known, "error")
		}
		c.config.Phrases = append(c.config.Phrases, compiled)
	}
}

// parameters gives the names that a phrase's hook starts with.
func (c *compiler) parameters(path string, p shop.Phrase, order scope) scope {
	known := maps.Clone(order)
	parameters := p.Parameters()
	if p.Text == "" || strings.Count(p.Text, "{") != len(parameters) || strings.ContainsAny(inBraces.ReplaceAllString(p.Text, ""), "}\n") {
		c.fail(path, "needs the step's words, with each parameter written like {reason}, {count:int}, {sum:amount} or {way:post|courier}")
	}
	for i, parameter := range parameters {
		if !strings.Contains(parameter.Type, "|") {
			c.oneOf(path, []string{shop.TypeString, shop.TypeInt, shop.TypeAmount}, parameter.Type)
		}
		if slices.ContainsFunc(parameters[:i], func(other shop.Parameter) bool { return other.Name == parameter.Name }) {
			c.fail(path, "has two parameters named %s", parameter.Name)
		}
		known[parameter.Name] = nil
	}
	return known
}
