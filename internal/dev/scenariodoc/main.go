// Command scenariodoc writes docs/scenarios.md from the features. `make docs` runs it.
package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
)

const path = "docs/scenarios.md"

const introduction = `# Scenario reference

<!-- Written by "make docs" from features/. Change those, not this page. -->

The suite has %d scenarios, from %d rules. A scenario's id is ` + "`PROVIDER/RULE`, and an example adds `/EXAMPLE`. `conformance run --scenario RULE`" + ` runs one rule. A broken MUST fails the run; a broken SHOULD warns, and so does a step that starts with "ideally". [The conformance suite](conformance.md) explains the tags.
`

func main() {
	text, err := page()
	if err == nil {
		err = os.WriteFile(path, []byte(text), 0o644)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "scenariodoc:", err)
		os.Exit(1)
	}
}

// rule holds all that one written scenario expands to: each example, for each provider.
type rule []catalog.Scenario

func (r rule) name() string { return strings.TrimPrefix(r[0].Rule, r[0].Provider+"/") }

func (r rule) distinct(of func(catalog.Scenario) string) []string {
	var values []string
	for _, s := range r {
		if value := of(s); value != "" && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

func (r rule) providers() string {
	return strings.Join(r.distinct(func(s catalog.Scenario) string { return s.Provider }), ", ")
}

// levels gives MUST or SHOULD, or both if the examples differ.
func (r rule) levels() string {
	return strings.Join(r.distinct(func(s catalog.Scenario) string { return strings.ToUpper(string(s.Level)) }), ", ")
}

func example(s catalog.Scenario) string {
	return strings.TrimPrefix(strings.TrimPrefix(s.ID, s.Rule), "/")
}

func rulesOf(scenarios []catalog.Scenario) []rule {
	slices.SortStableFunc(scenarios, func(a, b catalog.Scenario) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	var rules []rule
	for i, s := range scenarios {
		if i == 0 || s.File != scenarios[i-1].File || s.Line != scenarios[i-1].Line {
			rules = append(rules, nil)
		}
		rules[len(rules)-1] = append(rules[len(rules)-1], s)
	}
	return rules
}

func page() (string, error) {
	scenarios, err := conformance.Catalog()
	if err != nil {
		return "", err
	}
	rules := rulesOf(scenarios)
	var index, body strings.Builder
	fmt.Fprintf(&index, introduction, len(scenarios), len(rules))
	index.WriteString("\n| Rule | Level | Providers | Scenario |\n|---|---|---|---|\n")
	headings := map[string]int{}
	for i, r := range rules {
		if i == 0 || r[0].File != rules[i-1][0].File {
			fmt.Fprintf(&body, "\n## %s\n\nFrom [`%s`](../features/%[2]s).\n", escape(r[0].Feature), r[0].File)
		}
		// GitHub numbers the anchors of headings that repeat.
		anchor := r.name()
		if n := headings[r.name()]; n > 0 {
			anchor += fmt.Sprint("-", n)
		}
		headings[r.name()]++
		fmt.Fprintf(&index, "| [`%s`](#%s) | %s | %s | %s |\n", r.name(), anchor, r.levels(), r.providers(), escape(r[0].Title))
		describe(&body, r)
	}
	return index.String() + body.String(), nil
}

func describe(out *strings.Builder, r rule) {
	first := r[0]
	fmt.Fprintf(out, "\n### %s\n\n%s, for %s.", r.name(), r.levels(), r.providers())
	if needs := first.Values(catalog.TagNeeds); len(needs) > 0 {
		fmt.Fprintf(out, " Needs `%s`.", strings.Join(needs, "`, `"))
	}
	fmt.Fprintf(out, " %s\n\n```gherkin\nScenario: %s\n", escape(first.Ground), first.Title)
	for _, step := range first.Steps {
		fmt.Fprintf(out, "  %s %s\n", step.Keyword, step.Text)
	}
	out.WriteString("```\n")
	if examples := r.distinct(example); len(examples) > 1 {
		fmt.Fprintf(out, "\nThat is the first of the examples `%s`.\n", strings.Join(examples, "`, `"))
	}
	fmt.Fprintf(out, "\n**Cost:** %s\n\n**Fix:** %s\n", escape(first.Cost), escape(first.Fix))
}

// escape keeps a feature's plain words from turning into markup.
func escape(text string) string {
	parts := strings.Split(text, "`")
	for i := 0; i < len(parts); i += 2 {
		parts[i] = strings.NewReplacer(`\`, `\\`, "*", `\*`, "<", `\<`, "|", `\|`, "$", `\$`).Replace(parts[i])
	}
	return strings.Join(parts, "`")
}
