package driver

import (
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
)

// FaultOf reads a step's words for an error: a status, or else a dropped connection.
func FaultOf(words string) model.Fault {
	status, notNumber := strconv.Atoi(words)
	return model.Fault{Status: status, Drop: notNumber != nil}
}

// TooLittle gives cents that are well short of a price, and yet sort after it
// as text wherever that is possible: 90.00 for 240.00.
func TooLittle(price int64) int64 {
	digits := strconv.FormatInt(price, 10)
	if len(digits) < 2 {
		return price / 2
	}
	short, _ := strconv.ParseInt("9"+strings.Repeat("0", len(digits)-2), 10, 64) // shorter than price, so it fits
	return short
}
