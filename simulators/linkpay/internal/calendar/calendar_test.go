package calendar

import (
	"testing"
	"time"

	"pgregory.net/rapid"
)

// The second calculation walks from day to day, and looks at each.

func tomorrow(t time.Time) time.Time { return t.Add(24 * time.Hour) }

// beginsUnit reports whether a day starts a new unit, counting from the anchor.
func beginsUnit(t, anchor time.Time, unit string) bool {
	sameDate := t.Day() == anchor.Day() || t.Day() < anchor.Day() && tomorrow(t).Day() == 1
	switch unit {
	case Week:
		return t.Weekday() == anchor.Weekday()
	case Month:
		return sameDate
	case Year:
		return sameDate && t.Month() == anchor.Month()
	}
	return true
}

// walk lists the days of so many units from a day, and gives the day after them.
func walk(from, anchor time.Time, unit string, units int) (days []time.Time, next time.Time) {
	for next = from; units > 0; {
		days, next = append(days, next), tomorrow(next)
		if beginsUnit(next, anchor, unit) {
			units--
		}
	}
	return days, next
}

func plainCharges(s Schedule, signUp time.Time, count int) []time.Time {
	_, start := walk(signUp, signUp, s.TrialUnit, s.TrialLength)
	anchor, dayOfPeriod := start, 1
	newYearsMonday := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	for s.CalendarSync && !beginsUnit(anchor, newYearsMonday, s.CycleUnit) {
		anchor, dayOfPeriod = anchor.Add(-24*time.Hour), dayOfPeriod+1
	}
	_, next := walk(anchor, anchor, s.CycleUnit, s.CycleLength)
	if s.BreakoffDay != 0 && dayOfPeriod > s.BreakoffDay {
		_, next = walk(next, anchor, s.CycleUnit, s.CycleLength)
	}
	charges := []time.Time{start}
	for len(charges) < count {
		var period []time.Time
		period, next = walk(next, anchor, s.CycleUnit, s.CycleLength)
		charges = append(charges, period[min(s.BillingDay, len(period))-1])
	}
	return charges
}

func TestChargesAgreeWithAWalkThroughTheCalendar(t *testing.T) {
	units := rapid.SampledFrom([]string{Day, Week, Month, Month, Year})
	rapid.Check(t, func(t *rapid.T) {
		s := Schedule{
			CycleUnit: units.Draw(t, "unit"), CycleLength: rapid.IntRange(1, 3).Draw(t, "length"),
			CalendarSync: rapid.Bool().Draw(t, "sync"),
			TrialUnit:    units.Draw(t, "trial unit"), TrialLength: rapid.IntRange(0, 2).Draw(t, "trial"),
		}
		days := mostDays(s.CycleUnit) * s.CycleLength
		s.BillingDay = rapid.IntRange(1, days).Draw(t, "billing day")
		if s.CalendarSync {
			s.BreakoffDay = rapid.IntRange(0, days).Draw(t, "breakoff day")
		}
		if err := s.Check(); err != nil {
			t.Fatal(err)
		}
		// Every day of a month, in and around a leap year and 2100, which is none.
		year := rapid.SampledFrom([]int{2027, 2028, 2096, 2099}).Draw(t, "year")
		month := time.Month(rapid.IntRange(1, 12).Draw(t, "month"))
		for signUp := time.Date(year, month, 1, 23, 30, 0, 0, time.UTC); signUp.Month() == month; signUp = tomorrow(signUp) {
			for n, want := range plainCharges(s, signUp, 6) {
				if got := s.Charge(signUp, n); !got.Equal(want) || !s.Charge(signUp, n+1).After(got) {
					t.Fatalf("signed up at %s, charge %d is at %s, want %s and before the next", signUp, n, got, want)
				}
			}
		}
	})
}

func TestKnownDates(t *testing.T) {
	breakoff := Schedule{CycleUnit: Month, CycleLength: 1, CalendarSync: true, BillingDay: 5, BreakoffDay: 20}
	yearly := Schedule{CycleUnit: Year, CycleLength: 1, BillingDay: 1}
	for _, c := range []struct {
		schedule Schedule
		signUp   string
		n        int
		want     string
	}{
		{breakoff, "2027-01-20", 1, "2027-02-05"},
		{breakoff, "2027-01-21", 1, "2027-03-05"},
		{yearly, "2028-02-29", 1, "2029-02-28"},
		{yearly, "2028-02-29", 4, "2032-02-29"},
		{Schedule{CycleUnit: Month, CycleLength: 1, CalendarSync: true, BillingDay: 31}, "2028-01-10", 1, "2028-02-29"},
	} {
		signUp, _ := time.Parse(time.DateOnly, c.signUp)
		if got := c.schedule.Charge(signUp, c.n).Format(time.DateOnly); got != c.want {
			t.Errorf("%+v from %s: charge %d is on %s, want %s", c.schedule, c.signUp, c.n, got, c.want)
		}
	}
}
