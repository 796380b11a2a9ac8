{# One part of a table as Word's XML. Lengths are in twentieths of a point, type in half points. #}
{% macro paragraph(text, size, keep=True, style="Normal", align="left", bold=False, indented=False, ruled=False) %}
<w:p><w:pPr><w:pStyle w:val="{{ style }}"/>{% if keep %}<w:keepNext/>{% endif %}
  {% if ruled %}<w:pBdr><w:bottom w:val="single" w:sz="4" w:space="1"/></w:pBdr>{% endif %}
  <w:spacing w:before="30" w:after="30" w:line="240" w:lineRule="auto"/>
  {% if indented %}<w:ind w:left="160"/>{% endif %}<w:jc w:val="{{ align }}"/>
  <w:rPr><w:sz w:val="{{ 2 * size }}"/></w:rPr></w:pPr>
  {% for line in text.split("\n") %}
    {% set halves = 2 * (size if loop.first else size - 1) %}
    {% if not loop.first %}<w:r><w:br/></w:r>{% endif %}
    {% for words in by_direction(line) %}
      <w:r><w:rPr>{% if bold %}<w:b/>{% endif %}<w:sz w:val="{{ halves }}"/><w:szCs w:val="{{ halves }}"/>
      {% if loop.index is even %}<w:rtl/>{% endif %}</w:rPr><w:t xml:space="preserve">{{ words }}</w:t></w:r>
    {% endfor %}
  {% endfor %}
</w:p>
{% endmacro %}

<w:body xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
{% for line in table.caption %}
  {{ paragraph(line, 10, style="Caption") if loop.first else paragraph(line, 9) }}
{% endfor %}
<w:tbl>
<w:tblPr><w:tblW w:w="{{ (20 * widths | sum) | int }}" w:type="dxa"/>
  <w:tblBorders><w:top w:val="single" w:sz="8"/><w:bottom w:val="single" w:sz="8"/></w:tblBorders>
  <w:tblLayout w:type="fixed"/>
  <w:tblCellMar><w:left w:w="{{ 20 * padding }}" w:type="dxa"/><w:right w:w="{{ 20 * padding }}" w:type="dxa"/></w:tblCellMar>
</w:tblPr>
<w:tblGrid>{% for width in widths %}<w:gridCol w:w="{{ (20 * width) | int }}"/>{% endfor %}</w:tblGrid>
{% for row in table.head + table.body %}
  {% set heading = loop.index <= table.head | length %}
  {# A short table stays on one page. No page ends on a heading, or starts with the notes. #}
  {% set keep = heading or loop.last or table.body | length <= 24 or row[-1].bold %}
  <w:tr><w:trPr><w:cantSplit/>{% if heading %}<w:tblHeader/>{% endif %}</w:trPr>
  {% for entry, first, end in spans(row) %}
    <w:tc><w:tcPr><w:tcW w:w="{{ (20 * widths[first:end] | sum) | int }}" w:type="dxa"/>
    {% if end > first + 1 %}<w:gridSpan w:val="{{ end - first }}"/>{% endif %}
    {% if heading %}
      {% if row is sameas table.head[-1] %}<w:tcBorders><w:bottom w:val="single" w:sz="4"/></w:tcBorders>{% endif %}
      <w:vAlign w:val="bottom"/>
    {% endif %}
    {% set ruled = heading and entry.text and row is not sameas table.head[-1] %}
    </w:tcPr>{{ paragraph(entry.text, size, keep, "Normal", entry.align, entry.bold, entry.indented, ruled) }}</w:tc>
  {% endfor %}
  </w:tr>
{% endfor %}
</w:tbl>
{% for note in table.notes %}{{ paragraph(note, 8, keep=False) }}{% endfor %}
{# Word needs a paragraph after a table. One of full height could run on to a page of its own. #}
<w:p><w:pPr><w:spacing w:after="360" w:line="20" w:lineRule="exact"/></w:pPr></w:p>
</w:body>
