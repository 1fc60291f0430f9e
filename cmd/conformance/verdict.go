package main

import (
	"errors"
	"fmt"
	"io/fs"
	"time"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/expected"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/lib/version"
)

// verdict has the flags that say how findings count, and where they are written.
type verdict struct {
	Strict                 bool     `group:"Verdict" env:"CONFORMANCE_STRICT" help:"Exit 1 for a warning too."`
	Report                 []string `group:"Verdict" sep:"none" placeholder:"FORMAT:FILE" env:"CONFORMANCE_REPORT" help:"Write a report, in one of the formats ${formats}. Repeatable."`
	ExpectedFailures       string   `group:"Verdict" placeholder:"FILE" env:"CONFORMANCE_EXPECTED_FAILURES" help:"A file of scenario ids, one a line, whose findings are known and do not fail the run."`
	UpdateExpectedFailures bool     `group:"Verdict" env:"CONFORMANCE_UPDATE_EXPECTED_FAILURES" help:"Write this run's findings into that file, and take out what is mended."`
}

// reporting calls judge, and writes the reports even if it fails. No report may
// replace one of the input files, and no error may show one of the secrets.
func (v verdict) reporting(c *console, inputs, secrets []string, judge func() (*result.Run, error)) error {
	files, err := report.Parse(v.Report, append(inputs, v.ExpectedFailures)...)
	if err != nil {
		return err
	}
	broken := func(why string) *result.Run {
		return &result.Run{
			Version: version.String(), StartedAt: time.Now(), Strict: v.Strict,
			Error: result.NewRedactor(secrets...).Text(why), Scenarios: []result.Scenario{},
		}
	}
	var errs []error
	for _, file := range files {
		errs = append(errs, file.Reserve(broken("it did not reach its end")))
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	run, err := judge()
	if err != nil {
		run = broken(err.Error())
	}
	run.Version = version.String()
	c.exitCode = run.ExitCode()
	if run.Error != "" {
		errs = append(errs, errors.New(run.Error))
	}
	for _, file := range files {
		errs = append(errs, file.Write(run))
	}
	return errors.Join(errs...)
}

// expectations reads the expected failures, whose ids must be among all.
func (v verdict) expectations(all func() ([]catalog.Scenario, error)) (*expected.List, error) {
	switch {
	case v.ExpectedFailures == "" && v.UpdateExpectedFailures:
		return nil, errors.New("--update-expected-failures needs the file's name in --expected-failures FILE")
	case v.ExpectedFailures == "":
		return &expected.List{}, nil
	case v.UpdateExpectedFailures:
		if err := expected.Create(v.ExpectedFailures); err != nil {
			return nil, err
		}
	}
	scenarios, err := all()
	if err != nil {
		return nil, err
	}
	list, err := expected.Read(v.ExpectedFailures, scenarios)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%w; add --update-expected-failures to write the file from this run", err)
	}
	return list, err
}

// conclude applies the expected failures to a run, and prints its summary.
func (v verdict) conclude(run *result.Run, list *expected.List, terminal *report.Terminal) {
	list.Apply(run)
	change := ""
	if v.UpdateExpectedFailures {
		change = v.update(run, list)
	}
	terminal.Summary(run)
	fmt.Fprint(terminal.Out, change)
}

// update rewrites the file of expected failures, and gives a line that says what changed.
func (v verdict) update(run *result.Run, list *expected.List) string {
	if run.Error != "" {
		return fmt.Sprintf("%s is left as it was, since the run broke off.\n", v.ExpectedFailures)
	}
	change, err := list.Update(run)
	if err != nil {
		run.Error = err.Error()
		return ""
	}
	return fmt.Sprintf("%s: %d added, %d removed.\n", v.ExpectedFailures, change.Added, change.Removed)
}
