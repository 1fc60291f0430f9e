package runner

import (
	"context"
	"errors"

	"paysandbox/internal/conformance/blame"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// Player plays scenarios that are not known in advance, exactly as a Runner
// would. The caller decides which of them may run at the same time.
type Player struct{ provider *providerRun }

// NewPlayer makes a Player for an Env that has been prepared.
func NewPlayer(env *driver.Env) Player { return Player{newProviderRun(&Runner{}, env, nil)} }

// Play gives a scenario's verdict. An error means that nothing more can be judged.
func (p Player) Play(ctx context.Context, s catalog.Scenario, options driver.Options) (blame.Judged, error) {
	env := p.provider.env
	var j blame.Judged
	for range maxPlays {
		j = newScenarioRun(driver.New(env, options), s, func() {}).play(ctx, p.provider.vocabulary)
		if !spoiled(j) {
			break
		}
	}
	if errors.Is(j.Err, shop.ErrDown) {
		return j, j.Err
	}
	if j.Finding() || j.Outcome == result.Inconclusive {
		return j, p.provider.whyUnfair(ctx, j)
	}
	return j, nil
}

// spoiled reports whether a rate limit or a gateway error has kept a scenario from its verdict.
func spoiled(j blame.Judged) bool {
	return errors.Is(j.Err, httpclient.ErrThrottled) || errors.Is(j.Err, shop.ErrInDoubt)
}
