<!-- A shape's Fade effect, for its entrance or its exit, "With Previous" and after a delay. -->
<p:par xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main">
  <p:cTn presetID="10" presetClass="$kind" presetSubtype="0" fill="hold" nodeType="withEffect">
    <p:stCondLst><p:cond delay="$delay_ms"/></p:stCondLst>
    <p:childTnLst>
      <p:set>
        <p:cBhvr>
          <p:cTn dur="1" fill="hold"><p:stCondLst><p:cond delay="$switch_ms"/></p:stCondLst></p:cTn>
          <p:tgtEl><p:spTgt spid="$shape"/></p:tgtEl>
          <p:attrNameLst><p:attrName>style.visibility</p:attrName></p:attrNameLst>
        </p:cBhvr>
        <p:to><p:strVal val="$visibility"/></p:to>
      </p:set>
      <p:animEffect transition="$way" filter="fade"><p:cBhvr>
        <p:cTn dur="$duration_ms"/>
        <p:tgtEl><p:spTgt spid="$shape"/></p:tgtEl>
      </p:cBhvr></p:animEffect>
    </p:childTnLst>
  </p:cTn>
</p:par>
