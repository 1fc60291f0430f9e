package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/config"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/shop"
	demoshop "paysandbox/internal/demo/shop"
)

// selection has the flags that choose scenarios.
type selection struct {
	Provider []string `group:"Scenarios" placeholder:"NAME" env:"CONFORMANCE_PROVIDER" help:"Only this provider. Repeatable."`
	Scenario []string `group:"Scenarios" placeholder:"ID" env:"CONFORMANCE_SCENARIO" help:"Only this scenario; the provider and the example may be left out. Repeatable."`
	Tags     string   `group:"Scenarios" placeholder:"EXPR" env:"CONFORMANCE_TAGS" help:"Only those that match, such as '@must and not @race'."`
	Features []string `group:"Scenarios" sep:"none" placeholder:"PATH" env:"CONFORMANCE_FEATURES" help:"Add your own .feature file, or a folder of them. Repeatable."`

	phrases []shop.Phrase // the file's own steps
}

func (s *selection) adopt(file *config.File, given flagSet) {
	s.phrases = file.Shop.Phrases
	if !given["features"] {
		s.Features = file.Run.Features
	}
}

// all gives the built-in scenarios and the user's own, selected or not.
func (s selection) all() ([]catalog.Scenario, error) {
	own, err := catalog.Files(s.Features...)
	if err != nil {
		return nil, err
	}
	return conformance.CatalogWith(s.phrases, own...)
}

func (s selection) scenarios() ([]catalog.Scenario, error) {
	all, err := s.all()
	if err != nil {
		return nil, err
	}
	return catalog.Selection{Providers: s.Provider, Scenarios: s.Scenario, Tags: s.Tags}.Select(all)
}

type listCmd struct {
	configFile
	selection
	Steps bool `xor:"what" help:"Print the steps that scenarios are written in."`
	Bugs  bool `xor:"what" help:"Print the demo shop's bugs and styles, for run --demo."`
}

func (listCmd) Help() string { return "Example: conformance list --provider lacent --tags @must" }

func (l *listCmd) Run(c *console) error {
	table := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	switch {
	case l.Steps:
		for _, phrases := range conformance.Vocabulary() {
			fmt.Fprintf(table, "# %s\n", cmp.Or(phrases.Provider, "every provider"))
			for _, step := range phrases.Steps {
				fmt.Fprintf(table, "%s\n    %s\n", step.Phrase, step.Doc)
			}
		}
		l.printOwnSteps(c, table)
	case l.Bugs:
		for _, bug := range demoshop.Bugs() {
			fmt.Fprintf(table, "%s\t%s\t%s\n", bug.Name, strings.Join(bug.Providers, ", "), bug.Summary)
		}
		fmt.Fprintf(table, "\nCorrect styles, for --style: %s\n", strings.Join(demoshop.Styles(), ", "))
	default:
		l.locate()
		file, err := l.load()
		if err != nil {
			return err
		}
		l.adopt(file, c.given)
		scenarios, err := l.scenarios()
		if err != nil {
			return err
		}
		for _, s := range scenarios {
			fmt.Fprintf(table, "%s\t%s\t%s\n", s.ID, strings.ToUpper(string(s.Level)), s.Title)
		}
	}
	return table.Flush()
}

// printOwnSteps only warns of a file that cannot be read, since the other steps need none.
func (l *listCmd) printOwnSteps(c *console, out io.Writer) {
	l.locate()
	file, err := l.load()
	if err != nil {
		fmt.Fprintln(c.err, "conformance: your own steps are not listed:", report.Printable(err.Error()))
		return
	}
	if len(file.Shop.Phrases) > 0 {
		fmt.Fprintf(out, "# %s\n", l.Config)
	}
	for _, phrase := range file.Shop.Phrases {
		fmt.Fprintln(out, report.Printable(phrase.Text))
	}
}
