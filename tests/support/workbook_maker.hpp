#pragma once

#include <zlib.h>

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace certus::test {

/// A ZIP archive of names and contents, without compression.
inline std::string make_zip(const std::vector<std::pair<std::string, std::string>>& parts) {
  const auto field = [](std::size_t value, int bytes) {
    std::string text;
    for (int i = 0; i < bytes; ++i) text += static_cast<char>(value >> 8 * i);
    return text;
  };
  std::string archive;
  std::string directory;
  for (const auto& [name, bytes] : parts) {
    const auto checksum = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    const std::string header = field(20, 2) + field(0, 8) + field(checksum, 4) +
                               field(bytes.size(), 4) + field(bytes.size(), 4) +
                               field(name.size(), 2) + field(0, 2);
    directory.append("PK\1\2").append(field(20, 2)).append(header).append(10, '\0');
    directory.append(field(archive.size(), 4)).append(name);
    archive.append("PK\3\4").append(header).append(name).append(bytes);
  }
  return archive + directory + "PK\5\6" + field(0, 4) + field(parts.size(), 2) +
         field(parts.size(), 2) + field(directory.size(), 4) + field(archive.size(), 4) +
         field(0, 2);
}

/// A workbook with the one sheet `t`, from what stands inside the root element of each part.
struct WorkbookParts {
  std::string sheet{};
  std::string strings{};
  std::string styles{};
  std::string settings{};

  [[nodiscard]] std::string archive() const {
    const auto link = [](const std::string& kind, const std::string& target) {
      return "<Relationship Id='" + kind +
             "' Type='http://purl.oclc.org/ooxml/officeDocument/relationships/" + kind +
             "' Target='" + target + "'/>";
    };
    return make_zip(
        {{"_rels/.rels",
          "<Relationships>" + link("officeDocument", "xl/book.xml") + "</Relationships>"},
         {"xl/_rels/book.xml.rels", "<Relationships>" + link("worksheet", "/xl/Sheet.xml") +
                                        link("sharedStrings", "../strings.xml") +
                                        link("styles", "styles.xml") + "</Relationships>"},
         {"xl/book.xml",
          "<x:workbook>" + settings +
              "<x:sheets><x:sheet name='t' sheetId='9' r:id='worksheet'/></x:sheets></x:workbook>"},
         {"xl/sheet.xml", "<worksheet>" + sheet + "</worksheet>"},
         {"strings.xml", "<sst>" + strings + "</sst>"},
         {"xl/styles.xml", "<styleSheet>" + styles + "</styleSheet>"}});
  }
};

}  // namespace certus::test
