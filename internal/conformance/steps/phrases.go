package steps

import (
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/lib/userfile"
)

// Ideally, in front of any step, makes it a SHOULD: if it fails, the scenario
// warns and goes on.
const Ideally = "ideally "

var parameter = regexp.MustCompile(`\{[^{}]+\}`)

// Step is one phrase of the vocabulary.
type Step struct {
	// Phrase may hold {int}, {amount}, {string} and choices such as {a|b}.
	Phrase string
	Doc    string
	// Do takes a context and then one argument for each of those: an int for
	// {int}, and else a string. It returns an error.
	Do any
	// OnlyChecks is set if the step makes nothing happen to the order.
	OnlyChecks bool
	// WholeShop is set if the step can affect the orders of every provider.
	WholeShop bool
	// Pauses is set if the step holds the shop at its steps, and Breaks if it cuts a
	// connection or kills the shop. A scenario with either runs alone, whatever its tags.
	Pauses, Breaks bool
}

// Act makes a step that makes something happen.
func Act(phrase string, do any, doc string) Step { return Step{Phrase: phrase, Do: do, Doc: doc} }

// Check makes a step that only looks at what has happened.
func Check(phrase string, do any, doc string) Step {
	return Step{Phrase: phrase, Do: do, Doc: doc, OnlyChecks: true}
}

// ActOnShop makes a step that can affect the whole shop, as its reconciliation job can.
func ActOnShop(phrase string, do any, doc string) Step {
	return Step{Phrase: phrase, Do: do, Doc: doc, WholeShop: true}
}

// Pattern compiles the phrase, with a group for each of its parameters.
func (s Step) Pattern() *regexp.Regexp {
	groups := map[string]string{"{int}": `(\d+)`, "{amount}": `(\d+\.\d\d)`, "{string}": `"(.*)"`}
	literals := parameter.Split(s.Phrase, -1)
	expr := "^(?:" + Ideally + ")?" + regexp.QuoteMeta(literals[0])
	for i, name := range parameter.FindAllString(s.Phrase, -1) {
		group, known := groups[name]
		if !known {
			group = "(" + strings.ReplaceAll(regexp.QuoteMeta(strings.Trim(name, "{}")), `\|`, "|") + ")"
		}
		expr += group + regexp.QuoteMeta(literals[i+1])
	}
	return regexp.MustCompile(expr + "$")
}

// Nearest gives the phrase that is most like a text. Where a phrase offers
// choices, the best of them counts.
func Nearest(text string, vocabulary []Step) string {
	var filledIn []string
	for _, step := range vocabulary {
		filledIn = append(filledIn, parameter.ReplaceAllStringFunc(step.Phrase, func(choices string) string {
			return userfile.Nearest(text, strings.Split(strings.Trim(choices, "{}"), "|"))
		}))
	}
	return vocabulary[slices.Index(filledIn, userfile.Nearest(text, filledIn))].Phrase
}
