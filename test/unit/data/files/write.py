# Writes people.csv again with pandas. Run in this folder.
import pandas as pd

d = pd.read_csv("people.csv", parse_dates=["start"], dtype={"region": "category", "share": "float32", "id": "int32", "found": "int8"})
options = dict(write_index=False, convert_dates={"start": "td"})
d.to_stata("pandas-114-big-endian.dta", version=114, byteorder=">", **options)
for version in (117, 118, 119):
    d.to_stata(f"pandas-{version}.dta", version=version, convert_strl=["name"], **options)
with pd.ExcelWriter("pandas.xlsx") as book:
    d.astype({"share": "str"}).to_excel(book, sheet_name="people", index=False, startrow=2)
    book.sheets["people"]["A1"] = "Simulated people"
    d[["id", "found"]].to_excel(book, sheet_name="short", index=False)
