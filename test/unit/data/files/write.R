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

# The same rows in the formats of SAS, SPSS and R.
d <- read.csv("people.csv", na.strings = "", fileEncoding = "UTF-8")
d$start <- as.Date(d$start)
attr(d$wage, "label") <- "Hourly wage"
haven::write_xpt(d, "people-5.xpt", version = 5, name = "PEOPLE")
haven::write_xpt(d, "people-8.xpt", version = 8, name = "PEOPLE")
haven::write_sas(d, "people.sas7bdat")
haven::write_sav(d, "people-plain.sav", compress = "none")
haven::write_sav(d, "people.sav", compress = "byte")
haven::write_sav(d, "people.zsav", compress = "zsav")
saveRDS(d, "people-2.rds", version = 2, compress = FALSE)
saveRDS(data.table::as.data.table(d), "people-table.rds", compress = FALSE)
for (kind in c("gzip", "bzip2", "xz")) saveRDS(d, sprintf("people.rds.%s", kind), compress = kind)

# What those formats have of their own.
k <- data.frame(
  seen = as.POSIXct(c("1959-12-31 23:59:59", "2020-02-29 10:30:00", NA, "2024-01-02 00:00:00"), tz = "UTC"),
  wait = hms::hms(c(90, 3600, 0, NA)),
  site = c("1.1", "1.10", "01", "001"),
  a_name_of_over_eight = c(pi, -1e-30, 1e60, haven::tagged_na("A")),
  note = c(strrep("long é ", 90), "", "b", "c")
)
attr(k$a_name_of_over_eight, "label") <- "A label that is longer than the forty bytes of version 5"
haven::write_xpt(k, "kinds.xpt", version = 8)
k$a_name_of_over_eight[4] <- NA
haven::write_sas(k, "kinds.sas7bdat")
k$age <- haven::labelled_spss(c(30, -9, 998, 41), c(Refused = -9), na_values = -9, na_range = c(990, Inf))
k$sex <- haven::labelled_spss(c("F", "M", "?", "F"), c(Female = "F", Male = "M"), na_values = "?")
haven::write_sav(k, "kinds.sav")
k$arm <- factor(c("placebo", "high", "low", NA), c("placebo", "unused", "low", "high"))
k$dose <- factor(c(10, 20, 10, 40))
k$row <- 1:4
k$written <- as.character(c(1.5, 2, NA, 4))
k$sorted <- sort(c(3, 1, 2, 4))
k$flag <- c(TRUE, FALSE, NA, TRUE)
k$stay <- as.difftime(c(1, 2, 3, 4), units = "weeks")
k$latin <- iconv(c("é", "a", "b", NA), "UTF-8", "latin1")
k$surv <- survival::Surv(1:4, c(1, 0, 1, 1))
k$nested <- list(1, quote(stop("never run")), function(x) x, new.env())
saveRDS(k, "kinds.rds", compress = FALSE)
saveRDS(list(a = 1), "list.rds", compress = FALSE)

s <- data.frame(
  from = structure(c(720, 721, 731, -1), format.stata = "%tm"),
  to = structure(c(241, 244, 244, 0), format.stata = "%tq"),
  site = k$site,
  age = haven::labelled(c(30, -9, 52, 41), c(Refused = -9), label = "Age at entry"),
  status = haven::labelled(c(0, 1, 0, 0), c(Dead = 0, Censored = 1))
)
haven::write_dta(s, "kinds.dta")

rows <- c("k,square,run", paste(1:1000, (1:1000)^2 %% 1009, strrep("a", 1 + 1:1000 %% 300), sep = ","))
for (to in list(bzfile("squares.csv.bzip2", "w", compression = 1), xzfile("squares.csv.xz", "w"))) {
  writeLines(rows, to)
  close(to)
}
