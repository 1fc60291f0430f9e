package traffic

import (
	"context"
	_ "embed"
	"net/http"
	"strings"

	"github.com/tidwall/gjson"
)

// Where, and with which key, the default account creates Inbank sessions.
const (
	InbankSessions      = "/partner/v2/shops/a93f1f44-d5dd-4469-bfcc-c1de9e969213/pos_sessions"
	InbankAuthorization = "Bearer e93174d3b9158a01c861c65fab0e7f96"
)

// InbankSession is a Smart Rent request that earns no warning.
//
//go:embed session.json
var InbankSession string

// CreateInbank returns the id of a new session.
func (s *Shop) CreateInbank(ctx context.Context, reference string) (string, error) {
	body := strings.Replace(InbankSession, "ORDER-000123", reference, 1)
	body = strings.Replace(body, "http://127.0.0.1:9/callback", s.callbacks, 1)
	answer, err := s.send(ctx, http.MethodPost, InbankSessions, body, "Authorization", InbankAuthorization)
	return gjson.GetBytes(answer, "uuid").String(), err
}
