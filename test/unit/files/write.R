# Writes people.csv again with R's haven and foreign. Run in this folder.
d <- read.csv("people.csv", na.strings = "", fileEncoding = "UTF-8")
d$start <- as.Date(d$start)
d$region <- factor(d$region)
tagged <- d
tagged$wage[is.na(d$wage)] <- haven::tagged_na("z")
for (version in c(10, 12, 13, 14, 15)) haven::write_dta(tagged, sprintf("haven-%d.dta", version), version = version)
d$name <- iconv(d$name, "UTF-8", "CP1252")
Encoding(d$name) <- "unknown"
for (version in c(7, 8, 10)) foreign::write.dta(d, sprintf("foreign-%d.dta", version), version = version)
