package automation

// detailsEnv is the part of order that scoring has no use for.
type detailsEnv struct {
	BillingPostcode  string   `expr:"billingPostcode" spelling:"postcode" doc:"The billing postcode, in capitals and with no spaces."`
	BillingTown      string   `expr:"billingTown" spelling:"lower" doc:"The billing town, in lower case."`
	ShippingPostcode string   `expr:"shippingPostcode" spelling:"postcode" doc:"The shipping postcode, in capitals and with no spaces."`
	ShippingTown     string   `expr:"shippingTown" spelling:"lower" doc:"The shipping town, in lower case."`
	ShippingDiffers  bool     `expr:"shippingDiffers" doc:"Whether it is shipped to another address than the billing one, however each is spelt."`
	ShippingMethod   string   `expr:"shippingMethod" spelling:"method" doc:"The first shipping method's id, such as flat_rate."`
	NewAddress       bool     `expr:"newAddress" doc:"Whether no earlier accepted order of the customer had its shipping address, or with none its billing address."`
	NewPhone         bool     `expr:"newPhone" doc:"Whether it has a phone number that no earlier accepted order of the customer had."`
	Products         []string `expr:"products" spelling:"lower" doc:"The ids of its products and of their variations, as text."`
	SKUs             []string `expr:"skus" spelling:"free" doc:"The SKUs of its variations, or else of its products."`
	Discount         float64  `expr:"discount" range:"0," spelling:"money" doc:"What coupons take off, in the shop's currency."`
	DiscountPercent  float64  `expr:"discountPercent" range:"0,100" spelling:"percent" doc:"The same as a percentage of what the total would be without them."`
	CreatedVia       string   `expr:"createdVia" spelling:"free" doc:"How it was made, as the shop has it: checkout, store-api, admin, rest-api or a plugin's name."`
	Origin           string   `expr:"origin" values:"origins" doc:"Who or what made it."`
	SignedIn         bool     `expr:"signedIn" doc:"Whether it belongs to an account, and is no guest's."`
	IPCountry        string   `expr:"ipCountry" spelling:"country" doc:"The country of the IP address by WooCommerce's geolocation, or an empty string."`
	RiskLevel        string   `expr:"riskLevel" values:"risks" doc:"The gateway's view of the payment. Unknown before payment."`
	AVS              string   `expr:"avs" values:"addressChecks" doc:"Whether the bank knew the address. Unknown before payment."`
	CVV              string   `expr:"cvv" values:"codeChecks" doc:"Whether the card's security code was right. Unknown before payment."`
	ThreeDSecure     string   `expr:"threeDSecure" values:"authentications" doc:"How 3-D Secure ended. Unknown before payment."`
}

// countsEnv is in several groups. In a doc, {for} stands for the group's tag of that name, and {emails} likewise.
type countsEnv struct {
	OrdersLastHour     int `expr:"ordersLastHour" range:"0," doc:"Other accepted orders {for} in the last hour."`
	OrdersLastDay      int `expr:"ordersLastDay" range:"0," doc:"Other accepted orders {for} in the last 24 hours."`
	OrdersLast30Days   int `expr:"ordersLast30Days" range:"0," doc:"Other accepted orders {for} in the last 30 days."`
	DeclinesLastHour   int `expr:"declinesLastHour" range:"0," doc:"Declined payments {for} in the last hour."`
	DeclinesLastDay    int `expr:"declinesLastDay" range:"0," doc:"Declined payments {for} in the last 24 hours."`
	DeclinesLast30Days int `expr:"declinesLast30Days" range:"0," doc:"Declined payments {for} in the last 30 days."`
	ReturnsLastHour    int `expr:"returnsLastHour" range:"0," doc:"Orders {for} that were returned in the last hour."`
	ReturnsLastDay     int `expr:"returnsLastDay" range:"0," doc:"Orders {for} that were returned in the last 24 hours."`
	ReturnsLast30Days  int `expr:"returnsLast30Days" range:"0," doc:"Orders {for} that were returned in the last 30 days."`
	EmailsLastHour     int `expr:"emailsLastHour" range:"0," doc:"Distinct emails {emails} in the last hour, this one included."`
	EmailsLastDay      int `expr:"emailsLastDay" range:"0," doc:"Distinct emails {emails} in the last 24 hours, this one included."`
	EmailsLast30Days   int `expr:"emailsLast30Days" range:"0," doc:"Distinct emails {emails} in the last 30 days, this one included."`
}

type forecastEnv struct {
	ReturnForecast        float64 `expr:"returnForecast" range:"0,100" spelling:"percent" doc:"The percentage chance that some of it comes back, as foretold when it was placed. It is 0 with no forecast."`
	ReturnForecastValue   float64 `expr:"returnForecastValue" range:"0," spelling:"money" doc:"The value that was expected back, in the shop's currency."`
	ReturnForecastLearned bool    `expr:"returnForecastLearned" doc:"Whether that forecast is a learned one, and not the shop's plain rate."`
}

// unknown is the value of a check that the gateway has not recorded.
const unknown = "UNKNOWN"
