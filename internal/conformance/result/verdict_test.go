package result

import (
	"errors"
	"fmt"
	"testing"
)

func TestADiffHasNoGoInIt(t *testing.T) {
	type order struct {
		Status      string
		ReadSession bool
		Calls       []string
	}
	err := Mismatch(order{"paid", true, []string{"read", "approve"}}, order{"paid", false, nil}, "differs")
	const want = "  status: paid\n- read session: yes\n+ read session: no\n- calls: read; approve\n+ calls: nothing\n"
	if v, _ := errors.AsType[*Verdict](err); v.Diff != want {
		t.Errorf("got:\n%swant:\n%s", v.Diff, want)
	}
}

func TestOutcomeOf(t *testing.T) {
	for _, c := range []struct {
		err   error
		phase Phase
		level Level
		want  Outcome
	}{
		{nil, Then, Must, Passed},
		{Fail("wrong"), Then, Must, Failed},
		{Stuck("stuck"), When, Must, Failed},
		{fmt.Errorf("wrapped: %w", Mismatch(1, 2, "differs")), Then, Must, Failed},
		{Fail("wrong"), Then, Should, Warned},
		{Warn("only a warning"), Then, Must, Warned},
		{Fail("while the scene is set"), Given, Must, Inconclusive},
		{errors.New("not about the shop"), Then, Must, Inconclusive},
		{&Verdict{Kind: KindFail, Decisive: true}, Given, Must, Failed},
		{Note("a cent off"), Then, Must, Passed},
		{Skip("does not apply"), Given, Must, Skipped},
		{Unchecked("cannot be seen"), Then, Must, Skipped},
	} {
		if got := OutcomeOf(c.err, c.phase, c.level); got != c.want {
			t.Errorf("%v in a %s of a %s is %s, want %s", c.err, c.phase, c.level, got, c.want)
		}
	}
}
