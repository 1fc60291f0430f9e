package report

import (
	"encoding/xml"
	"fmt"
	"io"

	"paysandbox/internal/conformance/result"
)

type junitTotals struct {
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Time     string `xml:"time,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitTotals
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitTotals
	// The Jenkins xUnit schema allows this count on a suite, and not on the root.
	Skipped   int         `xml:"skipped,attr"`
	Timestamp string      `xml:"timestamp,attr"`
	Cases     []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string       `xml:"name,attr"`
	Class   string       `xml:"classname,attr"`
	Time    string       `xml:"time,attr"`
	Failure *junitDetail `xml:"failure"`
	Error   *junitDetail `xml:"error"`
	Skipped *junitDetail `xml:"skipped"`
	Output  string       `xml:"system-out,omitempty"`
}

type junitDetail struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Text    string `xml:",chardata"`
}

// JUnit writes a test suite for each provider. What has not passed and does
// not decide the exit code is skipped, with its true outcome in the message.
func JUnit(w io.Writer, run *result.Run) error {
	all := junitSuites{Name: "conformance", junitTotals: junitTotals{Time: seconds(run.Millis)}}
	for _, scenarios := range byProvider(cases(run)) {
		suite := junitSuite{Name: visible(scenarios[0].Provider), Timestamp: run.StartedAt.UTC().Format("2006-01-02T15:04:05")}
		millis := 0.0
		for _, s := range scenarios {
			test := junitCaseOf(s, markOf(run, s))
			suite.Cases = append(suite.Cases, test)
			millis += s.Millis
			if test.Skipped != nil {
				suite.Skipped++
			}
			suite.add(test)
			all.add(test)
		}
		suite.Time = seconds(millis)
		all.Suites = append(all.Suites, suite)
	}
	text, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

func junitCaseOf(s result.Scenario, m mark) junitCase {
	// Viewers keep a test's history by its name, so that is the id, which never changes.
	test := junitCase{Name: visible(s.ID), Class: "conformance." + visible(s.Provider), Time: seconds(s.Millis)}
	detail := &junitDetail{Message: headline(s), Type: string(s.Outcome), Text: details(s)}
	switch m {
	case markPassed:
		test.Output = visible(s.Message)
	case markFailed:
		test.Failure = detail
	case markError:
		test.Error = detail
	case markSkipped, markPending:
		// Some viewers show the message of a skipped test, and others only its output.
		test.Skipped, test.Output = &junitDetail{Message: detail.Message}, detail.Text
	}
	return test
}

func (t *junitTotals) add(test junitCase) {
	t.Tests++
	switch {
	case test.Failure != nil:
		t.Failures++
	case test.Error != nil:
		t.Errors++
	}
}

func seconds(millis float64) string { return fmt.Sprintf("%.3f", millis/1000) }
