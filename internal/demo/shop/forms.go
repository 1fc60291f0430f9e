package shop

import (
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strings"
	"sync"

	"paysandbox/internal/demo/shop/orders"
)

// formLocks make the copies of one submission wait for each other. Other
// submissions seldom share a lock, and then only wait their turn.
type formLocks [256]sync.Mutex

// once calls first unless this very submission has come before, as it does after a
// double click or a reload. It then returns the order that the first copy was about.
//
// Each page puts a new random key into its forms. first must store the submission's
// name in its order's Forms before it calls a provider. A request without a key
// comes from a script, and always counts as new.
func (s *Shop) once(r *http.Request, first func(forms []string) (orders.Order, error)) (orders.Order, error) {
	if field(r, "key") == "" {
		return first(nil)
	}
	// After Back, the same page may be sent with other values. That is a new submission.
	sum := sha256.Sum256([]byte(r.URL.Path + "?" + r.PostForm.Encode()))
	name := hex.EncodeToString(sum[:16])
	lock := &s.forms[sum[0]]
	lock.Lock()
	defer lock.Unlock()
	if o, seen := s.orders.ByForm(name); seen {
		return o, nil
	}
	return first([]string{name})
}

func field(r *http.Request, name string) string { return strings.TrimSpace(r.FormValue(name)) }
