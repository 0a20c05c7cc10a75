package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showForecast(v *visit) error {
	answer, err := api.Forecast(v.Context())
	if err != nil {
		return err
	}
	return v.show(view.Forecast(answer))
}

func trainForecast(v *visit) error {
	answer, err := api.TrainForecast(v.Context())
	if err != nil {
		return err
	}
	return v.done("Trained the forecast. %s", answer.TrainForecast.Summary)
}
