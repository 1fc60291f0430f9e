package shop

import (
	"fmt"
	"net/http"

	"paysandbox/internal/demo/shop/flow"
)

// The membership's price is set by the plan behind the subscription link.
const (
	membershipName  = "Coffee club"
	membershipPrice = 9_99
)

type product struct {
	ID, Name, Blurb string
	Price           int64
	Expect          string // what the sandbox's default demo bands decide
}

func products() []product {
	return []product{
		{"phone", "Flip phone", "512 GB, green. Yours to rent by the month.", 1499_00, "Approved"},
		{"headphones", "Headphones", "Over-ear, with forty hours of quiet.", 149_00, "Approved"},
		{"tablet", "Tablet", "Eleven inches, with a pen.", 749_00, "Inbank reviews it by hand"},
		{"laptop", "Laptop", "Light enough to forget on a train.", 1049_00, "Declined"},
		{"camera", "Camera", "Mirrorless, with a 35 mm lens.", 1149_00, "Lacent: pending, then accepted"},
		{"television", "Television", "Fifty-five inches of OLED.", 1249_00, "Lacent: pending, then rejected"},
	}
}

// AlwaysDeclined reports whether the price makes every provider decline, whatever the card.
func (p product) AlwaysDeclined() bool { return p.Expect == "Declined" }

func findProduct(id string) (product, error) {
	for _, p := range products() {
		if p.ID == id {
			return p, nil
		}
	}
	return product{}, flow.Refusal{Status: http.StatusNotFound, Reason: fmt.Sprintf("there is no product %q", id)}
}
