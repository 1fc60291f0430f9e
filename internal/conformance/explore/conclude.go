package explore

import (
	"errors"
	"fmt"
	"slices"

	"paysandbox/internal/conformance/result"
)

// A provider gets no verdict if more than this share of its histories was inconclusive.
const mostInconclusive = 0.1

// reportUnconfirmed gives a verdict to the failures that no finding accounts for, one for each plot and rule.
func (s *search) reportUnconfirmed() error {
	var errs []error
	for _, b := range s.branches {
		reported := map[string]bool{}
		for i, f := range slices.Concat(b.unconfirmed, b.suspects) {
			if reported[f.rule.Name] || b.explains(f) {
				continue
			}
			reported[f.rule.Name] = true
			why := "this history failed, but no replay has failed in the same way"
			if i >= len(b.unconfirmed) {
				why = "this history failed, but the search ended before it was played again"
			}
			errs = append(errs, s.publishUnconfirmed(f, why))
		}
	}
	return errors.Join(errs...)
}

func (s *search) publishUnconfirmed(f failure, why string) error {
	text := f.feature(result.TagUnconfirmed)
	scenario, err := f.load(text)
	if err != nil {
		return err
	}
	if f.hasty {
		why += ", and the shop had not had its whole timeout"
	}
	verdict := scenario.Scenario
	verdict.Outcome, verdict.Message = result.Inconclusive, why+": "+f.verdict.Message
	verdict.StartedAt, verdict.Millis, verdict.Exchanges = f.verdict.StartedAt, f.verdict.Millis, f.verdict.Exchanges
	for i, step := range verdict.Steps {
		if at := slices.IndexFunc(f.verdict.Steps, func(played result.Step) bool { return played.Text == step.Text }); at >= 0 {
			verdict.Steps[i].Outcome, verdict.Steps[i].Message = f.verdict.Steps[at].Outcome, f.verdict.Steps[at].Message
		}
	}
	verdict.File, err = s.Save(f.fileName(), text)
	s.publish(verdict)
	return err
}

// conclude gives a verdict to each provider that has no finding, and counts what was explored.
func (s *search) conclude(cutShort bool) []result.Explored {
	var all []result.Explored
	for _, p := range s.providers {
		explored := s.explored(p)
		if p.err == nil {
			all = append(all, explored)
		}
		found := slices.ContainsFunc(s.verdicts, func(v result.Scenario) bool {
			return v.Provider == explored.Provider && (v.Finding() || slices.Contains(v.Tags, result.TagUnconfirmed))
		})
		verdict := p.verdict()
		// A search that was cut short, or had few histories to give, may not have come to a provider.
		untouched := p.err == nil && p.judged+p.skipped+p.inconclusive == 0 && (cutShort || s.Histories > 0)
		if !untouched && (!found || verdict.Outcome != result.Passed) {
			s.verdicts = append(s.verdicts, verdict)
		}
	}
	return all
}

func (s *search) explored(p *provider) result.Explored {
	explored := result.Explored{Provider: p.env.Profile.Name, Histories: p.judged, Unjudged: p.skipped + p.inconclusive}
	for _, b := range s.branches {
		if b.provider == p {
			explored.Covered += b.covered.count
			explored.Triples += b.generator.alphabet.feasible.count
		}
	}
	return explored
}

// verdict stands for all of a provider's histories that broke no rule.
func (p *provider) verdict() result.Scenario {
	id := p.env.Profile.Name + "/" + Tag
	verdict := result.Scenario{
		ID: id, Rule: id, Provider: p.env.Profile.Name, Level: result.Must, Outcome: result.Passed,
		Title: "Generated histories keep the model's rules", Feature: "Exploring",
		Tags: []string{"@" + Tag, "@" + p.env.Profile.Name}, Steps: append([]result.Step{}, p.steps...),
		Message: fmt.Sprintf("%d histories broke no rule", p.judged),
	}
	unjudged := p.skipped + p.inconclusive
	switch {
	case p.err != nil:
		verdict.Outcome = result.OutcomeOf(p.err, result.Given, result.Must)
		verdict.Message, verdict.Need = p.err.Error(), result.NeedOf(p.err)
	case p.judged+unjudged == 0:
		verdict.Outcome, verdict.Message = result.Inconclusive, "the time was up before its first history; raise --for"
	case p.judged == 0 || float64(p.inconclusive) > mostInconclusive*float64(p.judged+unjudged):
		verdict.Outcome = result.Inconclusive
		verdict.Message = fmt.Sprintf("%d of %d histories could not be judged; one says: %s", unjudged, p.judged+unjudged, p.whyUnjudged)
	case unjudged > 0:
		verdict.Message += fmt.Sprintf(", and %d could not be judged; one of those says: %s", unjudged, p.whyUnjudged)
	}
	return verdict
}
