// Package calendar works out when a subscription is charged. All days are UTC
// days, and every charge keeps the time of day of the sign-up.
package calendar

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Units of a cycle or a trial.
const (
	Day   = "day"
	Week  = "week"
	Month = "month"
	Year  = "year"
)

const day = 24 * time.Hour

// Schedule is the part of a plan that decides its dates.
type Schedule struct {
	CycleUnit   string `json:"cycleUnit"`
	CycleLength int    `json:"cycleLength"`
	// CalendarSync starts the periods on a Monday, the 1st, or 1 January.
	CalendarSync bool `json:"calendarSync"`
	// BillingDay and BreakoffDay count from 1, the first day of a period.
	BillingDay  int    `json:"billingDay"`
	BreakoffDay int    `json:"breakoffDay,omitempty"`
	TrialLength int    `json:"trialLength,omitempty"`
	TrialUnit   string `json:"trialUnit,omitempty"`
	EndDate     string `json:"endDate,omitempty"` // the last day, as 2030-12-31
}

// mostDays is how many days a unit can have. It is 0 for an unknown unit.
func mostDays(unit string) int {
	return map[string]int{Day: 1, Week: 7, Month: 31, Year: 366}[unit]
}

// checkSpan allows ten years, which is well within a sandbox clock's reach.
func checkSpan(name, unit string, length int) error {
	most, known := map[string]int{Day: 3650, Week: 520, Month: 120, Year: 10}[unit]
	if !known {
		return fmt.Errorf("%sUnit is %.50q: use one of day, week, month, year", name, unit)
	}
	if length < 1 || length > most {
		return fmt.Errorf("%sLength must be from 1 to %d for the unit %s, not %d", name, most, unit, length)
	}
	return nil
}

// Check reports what makes a schedule impossible.
func (s Schedule) Check() error {
	err := checkSpan("cycle", s.CycleUnit, s.CycleLength)
	if s.TrialLength != 0 {
		err = cmp.Or(err, checkSpan("trial", s.TrialUnit, s.TrialLength))
	}
	_, dateErr := time.Parse(time.DateOnly, s.EndDate)
	days := mostDays(s.CycleUnit) * s.CycleLength
	switch {
	case err != nil:
		return err
	case s.BillingDay < 1 || s.BillingDay > days:
		return fmt.Errorf("billingDay must be a day of the period, from 1 to %d, not %d", days, s.BillingDay)
	case s.BreakoffDay < 0 || s.BreakoffDay > days:
		return fmt.Errorf("breakoffDay must be a day of the period, from 1 to %d, not %d", days, s.BreakoffDay)
	case s.BreakoffDay > 0 && !s.CalendarSync:
		return errors.New("breakoffDay needs calendarSync: without it, everyone signs up on the first day of their own period")
	case s.EndDate != "" && dateErr != nil:
		return fmt.Errorf("endDate must be a date such as 2030-12-31, not %.50q", s.EndDate)
	}
	return nil
}

// End is the first instant after the plan's last day, if it has one.
func (s Schedule) End() (end time.Time, ends bool) {
	last, err := time.Parse(time.DateOnly, s.EndDate)
	return last.Add(day), err == nil
}

// Runs reports whether the plan has not ended by a time.
func (s Schedule) Runs(at time.Time) bool {
	end, ends := s.End()
	return !ends || at.Before(end)
}

// Charge gives the time of a subscription's payment number n. Number 0 is made
// at sign-up, or when the trial ends. Each date is counted from the start, and
// not from the one before, so a short month does not pull the later ones back.
func (s Schedule) Charge(signUp time.Time, n int) time.Time {
	start := add(signUp.UTC(), s.TrialUnit, s.TrialLength)
	if n == 0 {
		return start
	}
	anchor := start
	if s.CalendarSync {
		dayOfPeriod := dayOf(start, s.CycleUnit)
		anchor = start.AddDate(0, 0, 1-dayOfPeriod)
		if s.BreakoffDay > 0 && dayOfPeriod > s.BreakoffDay {
			n++ // the first payment was for the following period
		}
	}
	due := add(anchor, s.CycleUnit, n*s.CycleLength).AddDate(0, 0, s.BillingDay-1)
	if last := add(anchor, s.CycleUnit, (n+1)*s.CycleLength).Add(-day); due.After(last) {
		return last
	}
	return due
}

// dayOf numbers a day within its calendar week, month or year, from 1.
func dayOf(t time.Time, unit string) int {
	switch unit {
	case Week:
		return (int(t.Weekday())+6)%7 + 1
	case Month:
		return t.Day()
	case Year:
		return t.YearDay()
	}
	return 1
}

// add moves a time by n units. Unlike AddDate, it stops at the end of a shorter month.
func add(t time.Time, unit string, n int) time.Time {
	switch unit {
	case Month:
	case Year:
		n *= 12
	default:
		return t.AddDate(0, 0, n*mostDays(unit))
	}
	moved := t.AddDate(0, n, 0)
	if moved.Day() != t.Day() {
		return moved.AddDate(0, 0, -moved.Day())
	}
	return moved
}
